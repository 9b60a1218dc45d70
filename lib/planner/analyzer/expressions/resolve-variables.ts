import { literalSql } from '../../../functions/literal-sql'
import { literal } from '../../../plan/expression'
import type { Context } from '../analysis-context'
import type { Resolved } from '../resolved'
import { followFields } from './resolve-names'

/** A variable may be called `a`, `session.a` or `system.session.a`. */
export function withoutSessionQualifier(parts: readonly string[]): readonly string[] {
  const [first, second] = parts.map((part) => part.toLowerCase())
  if (first === 'system' && second === 'session' && parts.length > 2) return parts.slice(2)
  return first === 'session' && parts.length > 1 ? parts.slice(1) : parts
}

/** A variable stands for the value that it has now. The longest qualifier wins, and what follows the name are fields. */
export function resolveVariable(context: Context, parts: readonly string[]): Resolved | undefined {
  for (let at = Math.min(parts.length - 1, 2); at >= 0; at--) {
    const name = parts[at]
    const variable = context.env.lookupVariable(name, parts.slice(0, at))
    if (!variable) continue
    const { value, type } = variable.current
    const text = `variablereference(${variable.owner ?? 'system.session'}.${name.toLowerCase()}=${literalSql(value, type, context.settings)})`
    const resolved = { expr: literal(value, type), text, name, plain: true, isVariable: true }
    return followFields(context, resolved, parts.slice(at + 1))
  }
  return undefined
}
