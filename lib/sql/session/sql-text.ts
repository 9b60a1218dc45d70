import { PySparkKeyError, PySparkTypeError, PySparkValueError } from '../../data/errors/exceptions'
import { isPlainObject, str, typeNameOf } from '../../data/js/repr'
import { quoteIfNeeded } from '../../data/types/data-types'
import { quoteValue } from '../../plan/names'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import type { Sql, UnresolvedPlan } from '../../plan/unresolved-plan'
import { Column, valueExpr } from '../column/column'
import type { AnalyzedFrame } from '../dataframe/analyzed-frame'
import { entriesOf, isDict } from '../facade-arguments'

type Variables = Readonly<Record<string, unknown>>
/** What a value holds if it is a DataFrame. */
type FrameOf = (value: unknown) => AnalyzedFrame | undefined

let lastViewId = 0

const PLACEHOLDER = /\{\{|\}\}|\{(\w+)((?:\.\w+|\[[^\]]+\])*)\}/g

/**
 * Tells `sql`'s parameters (`:name`, `?`) from its variables (`{name}`). PySpark takes the first as a dict and the
 * second as keywords; both are objects here, so the text decides.
 */
export function splitSqlArguments(
  text: string,
  second: unknown,
  third: unknown,
): { args: unknown; variables: Variables } {
  if (!isPlainObject(second) || third !== undefined) return { args: second, variables: (third ?? {}) as Variables }
  const { args, ...rest } = second
  const namesArgs = (isDict(args) || Array.isArray(args)) && !/:args\b/.test(text)
  if (namesArgs) return { args, variables: rest }
  const fills = [...text.matchAll(PLACEHOLDER)].some(([, name]) => name !== undefined && Object.hasOwn(second, name))
  if (!fills) return { args: second, variables: {} }
  // A parameter's value is never spliced in, even if the text also has its name in braces.
  const isBound = ([name]: [string, unknown]): boolean => text.includes(`:${name}`)
  const entries = Object.entries(second)
  return {
    args: Object.fromEntries(entries.filter(isBound)),
    variables: Object.fromEntries(entries.filter((entry) => !isBound(entry))),
  }
}

export function sqlParameters(args: unknown): Map<string | number, UnresolvedExpr> {
  if (args === undefined || args === null) return new Map()
  if (Array.isArray(args)) return new Map(args.map((value, i) => [i, valueExpr(value)]))
  if (isDict(args)) return new Map(entriesOf('args', args).map(([name, value]) => [String(name), valueExpr(value)]))
  throw new PySparkTypeError('INVALID_TYPE', `args must be an array or an object, not ${typeNameOf(args)}.`)
}

/** Fills `{name}`, `{df.column}` and `{df[column]}`. A string goes in as a quoted literal, and a frame as a view. */
export function fillVariables(
  query: string,
  variables: Variables,
  frameOf: FrameOf,
): Required<Pick<Sql, 'text' | 'views'>> {
  if (Object.keys(variables).length === 0) return { text: query, views: [] }
  const names = new Map<UnresolvedPlan, string>()
  const viewOf = (plan: UnresolvedPlan): string =>
    names.get(plan) ?? names.set(plan, `_flintframe_${++lastViewId}`).get(plan)!
  const step = (owner: unknown, name: string): unknown => {
    const frame = frameOf(owner)
    return frame ? new Column(frame.column(name)) : memberOf(owner, name)
  }
  const text = query.replace(PLACEHOLDER, (whole, name: string | undefined, path: string) => {
    if (name === undefined) return whole[0]
    const value = (path.match(/(?<=\.)\w+|(?<=\[)[^\]]+/g) ?? []).reduce(step, step(variables, name))
    const frame = frameOf(value)
    if (frame) return viewOf(frame.plan)
    if (!(value instanceof Column)) return valueText(value)
    if (value.expr.kind === 'ColumnName') return value.expr.parts.map(quoteIfNeeded).join('.')
    throw new PySparkValueError(
      'VALUE_NOT_PLAIN_COLUMN_REFERENCE',
      `${whole} must be a plain column, not ${String(value)}.`,
    )
  })
  return { text, views: [...names].map(([child, alias]) => ({ kind: 'SubqueryAlias', child, alias })) }
}

function memberOf(owner: unknown, name: string): unknown {
  if (owner instanceof Map && owner.has(name)) return owner.get(name)
  if (Object.hasOwn(Object(owner) as object, name)) return (owner as Variables)[name]
  throw new PySparkKeyError('KEY_NOT_EXISTS', `The query names ${name} in braces, but it was given no value.`)
}

function valueText(value: unknown): string {
  if (value === null || value === undefined) return 'NULL'
  if (Array.isArray(value)) return `(${value.map(valueText).join(', ')})`
  const isBare = ['number', 'bigint', 'boolean'].includes(typeof value.valueOf()) && !(value instanceof Date)
  return isBare ? str(value) : quoteValue(str(value))
}
