/** A container's type comes from all that is put into it, which may be long after it is made. */
import type { Expr } from '../syntax/ast'
import { NEVER, containerOf, dictOf, type Type } from '../types'
import type { CallSite } from './call-site'
import type { Context, Want } from './context'
import { meet } from './mixing'

/** What facts about a variable, or a field of `self`, are kept under. */
export function placeKey(context: Context, node: Expr): string | undefined {
  if (node.kind === 'Name') return context.scope.ownerOf(node.name)?.keyOf(node.name)
  const owner =
    node.kind === 'Attribute' && node.owner.kind === 'Name' ? context.scope.read(node.owner.name) : undefined
  return owner?.kind === 'instance' && node.kind === 'Attribute'
    ? `${context.facts.idOf(owner.node)}.${node.name}`
    : undefined
}

/** Notes that the container which `node` names also holds what `type` does. */
export function growPlace(context: Context, node: Expr, type: Type): void {
  const within =
    node.kind === 'Subscript'
      ? node.owner
      : node.kind === 'Call' && node.callee.kind === 'Attribute'
        ? node.callee.owner
        : undefined
  if (within) {
    const { kind } = context.reference(within).type
    if (kind === 'dict' || kind === 'list')
      growPlace(
        context,
        within,
        kind === 'dict'
          ? dictOf(node.kind === 'Subscript' ? context.value(node.index).type : NEVER, type)
          : containerOf(kind, type),
      )
    return
  }
  const key = placeKey(context, node)
  if (key) context.facts.learn(`grown ${type.kind} ${key}`, type)
}

const ownerOf = ({ call }: CallSite): Expr => (call.callee.kind === 'Attribute' ? call.callee.owner : call.callee)

export function grow(site: CallSite, type: Type): void {
  growPlace(site.context, ownerOf(site), type)
}

/** Says that the items of the call's owner meet values of another type. */
export function blur(site: CallSite): void {
  site.context.facts.suspect(`mixed items ${placeKey(site.context, ownerOf(site))}`)
}

export function grownType(context: Context, target: Expr, type: Type): Type {
  const place = placeKey(context, target)
  const key = `grown ${type.kind} ${place}`
  meet(context, `items ${place}`, [type, ...context.facts.variants(key)])
  return context.facts.widen(key, type)
}

/** What is asked of the values that are put into a variable, or into its container: see `translateName`. */
export function wantOfPlace(context: Context, target: Expr): Want {
  const place = placeKey(context, target.kind === 'Subscript' ? target.owner : target)
  const isKept = context.facts.has(`mixed items ${place}`)
  return { marksFloats: isKept || context.facts.has(`for Spark ${place}`), isKept }
}

export const wantOfItems = (site: CallSite): Want => wantOfPlace(site.context, ownerOf(site))
