/** DECLARE CURSOR, OPEN, FETCH and CLOSE. A cursor's rows are computed when it is opened. */
import { AnalysisException } from '../../data/errors/exceptions'
import { quoteName } from '../../plan/names'
import type { CursorStep } from '../../plan/script'
import { call, textLiteral } from '../../plan/unresolved-builders'
import type { UnresolvedExpr, UnresolvedLiteral } from '../../plan/unresolved-expression'
import { parseExpression } from '../parser/sql-parser'
import type { Session } from '../statements/statement-session'
import { argumentsOf, requireVariable, runSetVariables } from '../statements/variable-statements'
import { literalRows, queryResult } from './script-queries'

export interface ScriptCursor {
  readonly query: string
  /** Those not yet fetched, while it is open. */
  rows?: Iterator<UnresolvedLiteral[], undefined>
}

interface CursorScope {
  readonly label?: string
  readonly cursors: Map<string, ScriptCursor>
}

/** `scopes` are the blocks around the step, the innermost last. */
export function runCursorStep(session: Session, scopes: readonly CursorScope[], step: CursorStep): void {
  const [key, label, ...rest] = step.cursor.map((part) => part.toLowerCase()).toReversed()
  const fail = (condition: string, problem: string): AnalysisException =>
    new AnalysisException(condition, `The cursor ${quoteName(step.cursor)} ${problem}.`)
  if (step.kind === 'DeclareCursor') {
    const { cursors } = scopes.at(-1)!
    if (cursors.has(key)) throw fail('CURSOR_ALREADY_EXISTS', 'is declared twice')
    return void cursors.set(key, { query: step.query })
  }
  if (rest.length > 0) throw fail('CURSOR_REFERENCE_INVALID_QUALIFIER', 'can only be qualified by a label')
  const cursor = scopes
    .findLast((scope) => scope.cursors.has(key) && (label ?? scope.label) === scope.label)
    ?.cursors.get(key)
  if (!cursor) throw fail('CURSOR_NOT_FOUND', 'has not been declared')
  if (step.kind === 'OpenCursor') {
    if (cursor.rows) throw fail('CURSOR_ALREADY_OPEN', 'is already open')
    const using = step.using.map((text) => parseExpression(text, session.catalog.settings))
    const args = using.length > 0 ? argumentsOf(session, using) : undefined
    return void (cursor.rows = literalRows(queryResult(session, cursor.query, args)).values())
  }
  if (!cursor.rows) throw fail('CURSOR_NOT_OPEN', 'is not open')
  if (step.kind === 'CloseCursor') return void (cursor.rows = undefined)
  const { value: row } = cursor.rows.next()
  if (!row) throw fail('CURSOR_NO_MORE_ROWS', 'has no more rows')
  const fillsStruct =
    step.into.length === 1 && row.length > 1 && requireVariable(session, step.into[0]).current.type.kind === 'struct'
  const values: UnresolvedExpr[] = fillsStruct
    ? [call('named_struct', ...row.flatMap((value, i) => [textLiteral(`_${i}`), value]))]
    : row
  if (values.length !== step.into.length)
    throw fail('ASSIGNMENT_ARITY_MISMATCH', `has ${row.length} columns, for ${step.into.length} variables`)
  runSetVariables(session, { names: step.into, source: { values } })
}
