/**
 * JavaScript cannot tell `2.0` from `2`, or a tuple from a list, so the porter's types do. Where values of several types
 * meet in one variable, parameter or result, no type can: then the values themselves must say what they are.
 */
import { helper, quote, retyped, type Code } from '../output/code'
import { nodesIn } from '../syntax/ast'
import { holdsFloat, holdsTuple, losesShape, shapeText, type Type } from '../types'
import type { CallSite } from './call-site'
import type { Context } from './context'
import { withMarkedFloats, withoutFloats } from './conversions'

/** A list or a dict that something else may hold cannot be copied to be marked. */
const mayBeShared = ({ text, type }: Code): boolean => /^(list|dict|set)$/.test(type.kind) && /^[\w.]+$/.test(text)

export function selfDescribed(code: Code): Code {
  const { type } = code
  if (type.kind === 'rdd' || mayBeShared(code) || code.text.startsWith('...')) return code
  return holdsTuple(type) ? helper('typed', [code, quote(shapeText(type))], withoutFloats(type)) : withOwnFloats(code)
}

function withOwnFloats(code: Code): Code {
  const { type } = code
  if (code.text.startsWith('...')) return code
  return holdsFloat(type) && type.kind !== 'rdd' && !mayBeShared(code)
    ? retyped(withMarkedFloats(code), withoutFloats(type))
    : code
}

/** The positional arguments of a function of which nothing is known. */
export function describedArguments(site: CallSite): Code[] {
  site.call.args.forEach((node) => site.skip(node))
  return site.call.args.map((node) => selfDescribed(site.context.value(node, { marksFloats: node.kind === 'Starred' })))
}

/** The alternatives of one expression. */
export function reconciled(codes: readonly Code[]): Code[] {
  const types = codes.map(({ type }) => type)
  if (!losesShape(types)) return [...codes]
  return codes.map(losesShape(types.map(withoutFloats)) ? selfDescribed : withOwnFloats)
}

/** Notes that values of these types meet at the place. */
export function meet({ facts }: Pick<Context, 'facts'>, place: string, types: readonly Type[]): void {
  if (losesShape(types)) facts.suspect(`mixed ${place}`)
}

/** The value as it is to be put in the place. */
export function placed({ facts }: Context, place: string | undefined, code: Code): Code {
  return facts.has(`mixed ${place}`) ? selfDescribed(code) : code
}

/** Notes that Spark will read the fields of objects of this type. */
export function readsFields({ facts }: Context, type: Type): void {
  const nodes =
    type.kind === 'instance'
      ? type.node.body.flatMap((member) => (member.kind === 'Def' ? nodesIn(member.body) : []))
      : []
  for (const node of nodes) if (node.kind === 'Attribute') facts.flag(`mixed field ${node.name}`)
}
