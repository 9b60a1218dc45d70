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

/** A session variable stands for the value that it has now. */
export function resolveVariable(context: Context, parts: readonly string[]): Resolved | undefined {
  const [name, ...fields] = withoutSessionQualifier(parts)
  const variable = context.env.lookupVariable(name)
  if (!variable) return undefined
  const { value, type } = variable.current
  const text = `variablereference(system.session.${name.toLowerCase()}=${literalSql(value, type, context.settings)})`
  return followFields(context, { expr: literal(value, type), text, name, plain: true, isVariable: true }, fields)
}
