/** What stands on the left of an assignment, or after `for`. */
import { helper, type Code } from '../output/code'
import type { Expr } from '../syntax/ast'
import { isObject, itemAt, itemOf, listOf, type Type } from '../types'
import { Unportable, type Context } from './context'
import { safeName, targetNames, type Binding } from './scope'

export interface Pattern {
  readonly text: string
  readonly bindings: readonly (Binding & { readonly name: string; readonly type: Type })[]
}

export function isPattern(target: Expr): boolean {
  if (target.kind === 'Starred') return isPattern(target.value)
  return target.kind === 'Tuple' || target.kind === 'List' ? target.items.every(isPattern) : target.kind === 'Name'
}

export function bindName(context: Context, name: string, type: Type, site: object): Pattern {
  const text = context.scope.ownerOf(name)?.aliases.get(name) ?? safeName(name)
  if (type.kind !== 'symbol') context.names.add(text)
  return { text, bindings: [{ ...context.scope.bind(name, type, site), name: text, type }] }
}

/** Binds a name, or the names of a tuple, to a value of this type. */
export function bindPattern(context: Context, target: Expr, type: Type, later: readonly string[] = []): Pattern {
  if (target.kind === 'Name') {
    // JavaScript refuses a name twice in one pattern, as `_` often is.
    return later.includes(target.name) ? { text: '', bindings: [] } : bindName(context, target.name, type, target)
  }
  if (target.kind !== 'Tuple' && target.kind !== 'List') throw new Unportable('this cannot be assigned to here')
  const parts = target.items.map((item, i) => {
    const rest = [...later, ...target.items.slice(i + 1).flatMap(targetNames)]
    if (item.kind !== 'Starred') return bindPattern(context, item, itemAt(type, i), rest)
    if (i < target.items.length - 1) throw new Unportable('a starred name is supported only at the end')
    const inner = bindPattern(context, item.value, listOf(itemOf(type)), rest)
    return { ...inner, text: `...${inner.text}` }
  })
  return { text: `[${parts.map(({ text }) => text).join(', ')}]`, bindings: parts.flatMap(({ bindings }) => bindings) }
}

/** Rows that are about to be unpacked become arrays, whose items TypeScript lets be used and whose floats are marked.
 * What may have too few or too many items is counted. */
export function unpackable(target: Expr, code: Code): Code {
  const names = target.kind === 'Tuple' || target.kind === 'List' ? target.items : []
  const isCounted =
    code.type.kind !== 'tuple' && code.type.kind !== 'unported' && !names.some(({ kind }) => kind === 'Starred')
  if (isCounted) return helper('unpack', [code, String(names.length)], listOf(itemOf(code.type)))
  return target.kind !== 'Name' && isObject(code.type, 'Row') ? helper('list', [code], listOf(itemOf(code.type))) : code
}
