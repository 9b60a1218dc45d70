import { SparkException } from '../../data/errors/exceptions'
import { rowsOf } from '../../data/vectors/vector'
import type { UnresolvedLiteral } from '../../plan/unresolved-expression'
import type { LocalData, Sql, UnresolvedPlan } from '../../plan/unresolved-plan'
import { computed, type Session } from '../statements/statement-session'

/** Runs a text of a script. Each call parses it anew, and so sees the variables and tables of that moment. */
export function runText(
  session: Session,
  text: string,
  args: Sql['args'] = session.context.parameters,
): UnresolvedPlan {
  return session.sql({ kind: 'Sql', text, args })
}

export function queryResult(session: Session, text: string, args: Sql['args'] = session.context.parameters): LocalData {
  return computed(session, { kind: 'Sql', text, args })
}

export function literalRows({ schema, batch }: LocalData): UnresolvedLiteral[][] {
  return rowsOf(batch).map((row) => schema.fields.map(({ type }, i) => ({ kind: 'Literal', value: row[i], type })))
}

export function valueOfText(session: Session, expression: string): UnresolvedLiteral {
  return literalRows(queryResult(session, `SELECT (${expression}\n) AS value`))[0][0]
}

/** NULL is false. */
export function isTrue(session: Session, condition: string): boolean {
  const { value, type } = valueOfText(session, condition)
  if (type.kind !== 'boolean') throw new SparkException('INVALID_BOOLEAN_STATEMENT', `${condition} must be a BOOLEAN.`)
  return value === true
}
