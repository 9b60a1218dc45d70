import type { Settings } from '../conf/setting'
import { containsType, type DataType } from '../data/types/data-types'
import { lazy } from '../host/index'
import type { Expr } from '../plan/expression'

const rules = lazy<typeof import('./collation-rules')>(() => require('./collation-rules'))

const isCollated = (type: DataType): boolean => type.kind === 'string' && type.collation !== undefined

/** The arguments of the function of this name, with those that it compares or joins in one collation. */
export function inOneCollation(name: string, args: readonly Expr[], settings: Settings): readonly Expr[] {
  return args.some(({ type }) => containsType(type, isCollated)) ? rules().settleCollations(name, args, settings) : args
}
