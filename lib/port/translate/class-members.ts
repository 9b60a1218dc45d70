/** Finding the members of the program's own classes. */
import { atom, helper, property, quote, type Code } from '../output/code'
import type { Definition, StatementOf } from '../syntax/ast'
import { STR, UNKNOWN, isObject } from '../types'
import { resultKey } from './call-site'
import type { Context } from './context'
import { safeName, targetNames } from './scope'

type Class = StatementOf<'Class'>

export const fieldKey = ({ facts }: Context, owner: Class, name: string): string => `field ${facts.idOf(owner)}.${name}`
export const baseKey = ({ facts }: Context, owner: Class): string => `base ${facts.idOf(owner)}`

export const isDecorated = ({ decorators }: Definition, name: string): boolean =>
  decorators.some(({ source }) => source === name)

/** The class and those that it extends, nearest first. */
export function lineageOf(context: Context, owner: Class): Class[] {
  const base = context.facts.type(baseKey(context, owner))
  return base?.kind === 'class' ? [owner, ...lineageOf(context, base.node)] : [owner]
}

export function isEnum(context: Context, owner: Class): boolean {
  return isObject(context.facts.latest(baseKey(context, owner)) ?? UNKNOWN, 'EnumClass')
}

export function methodOf(context: Context, owner: Class, name: string): Definition | undefined {
  const members = lineageOf(context, owner).flatMap(({ body }) => body)
  return members.find((member): member is StatementOf<'Def'> => member.kind === 'Def' && member.name === name)
}

export function memberOf(context: Context, code: Code, owner: Class, name: string): Code {
  if (name === '__name__' || (name === 'name' && isEnum(context, owner))) return property(code, 'name', STR)
  const method = methodOf(context, owner, name)
  if (method && isDecorated(method, 'property'))
    return property(code, name, context.facts.latest(resultKey(context, method)) ?? UNKNOWN)
  if (method && !isDecorated(method, 'staticmethod')) {
    context.facts.flag(`called blindly ${name}`)
    return helper('boundMethod', [code, quote(name)], UNKNOWN)
  }
  const lineage = lineageOf(context, owner)
  const type = lineage.map((each) => context.facts.type(fieldKey(context, each, name))).find(Boolean) ?? UNKNOWN
  const holder = lineage.find(({ body }) =>
    body.some((each) => each.kind === 'Assign' && each.value && each.targets.flatMap(targetNames).includes(name)),
  )
  if (!holder || code.type.kind === 'class') return property(code, name, type)
  // An instance or a subclass may have a value of its own, in place of the class's.
  const isRedefined = context.facts.has(`redefined ${name}`)
  if (isRedefined) context.facts.flag(`mixed field ${name}`)
  return isRedefined
    ? helper('attr', [code, quote(name)], UNKNOWN)
    : property(atom(safeName(holder.name), UNKNOWN), name, type)
}
