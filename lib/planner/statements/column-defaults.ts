/** A column's DEFAULT: kept as text in its metadata, under Spark's keys, and computed by each INSERT. */
import { AnalysisException, PySparkException } from '../../data/errors/exceptions'
import { isNested, type Field } from '../../data/types/data-types'
import { bindCast } from '../../functions/bind'
import { evaluateConstant, isDeterministic, isFoldable } from '../../functions/interpret'
import { literalSql } from '../../functions/literal-sql'
import { literal, type Expr } from '../../plan/expression'
import { someExpr } from '../../plan/expression-tree'
import { cast, typedLiteral } from '../../plan/unresolved-builders'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import type { UnresolvedPlan } from '../../plan/unresolved-plan'
import { canStoreAssign } from '../../semantics/type-rules/cast-rules'
import type { Context } from '../analyzer/analysis-context'
import { typeName } from '../analyzer/analysis-errors'
import { Analyzer } from '../analyzer/analyzer'
import { withoutLengths } from '../analyzer/expressions/char-types'
import { resolveAlone } from '../analyzer/relations/leaves'
import { within } from '../catalog/origins'
import { BUILTIN_SCHEMA } from '../catalog/sql-path'
import { parseExpression } from '../parser/sql-parser'
import { storedAs } from './store-assignment'

const FORMATS_WITH_DEFAULTS = ['csv', 'json', 'orc', 'parquet']

export function defaultOf({ metadata }: Field): string | undefined {
  return typeof metadata?.CURRENT_DEFAULT === 'string' ? metadata.CURRENT_DEFAULT : undefined
}

/** What a row holds that gives the column no value. */
export function defaultValue({ env, settings }: Context, field: Field): Expr {
  const [text, type] = [defaultOf(field), withoutLengths(field.type)]
  if (text === undefined) return literal(null, type)
  const invalid = (reason: string, problem: string, cause?: unknown): AnalysisException =>
    new AnalysisException(`INVALID_DEFAULT_VALUE.${reason}`, `The DEFAULT of ${field.name}, ${text}, ${problem}`, {
      cause,
    })
  const failing = <T>(reason: (error: PySparkException) => string, problem: string, step: () => T): T => {
    try {
      return step()
    } catch (error) {
      if (!(error instanceof PySparkException) || /^(UNRESOLVED_ROUTINE|NOT_IMPLEMENTED)/.test(error.condition))
        throw error
      throw invalid(reason(error), `${problem}: ${error.message}`, error)
    }
  }
  const context = new Analyzer(within(env, { path: [BUILTIN_SCHEMA] })).context()
  const { expr } = failing(
    ({ condition }) => (condition.startsWith('UNRESOLVED_COLUMN') ? 'NOT_CONSTANT' : 'UNRESOLVED_EXPRESSION'),
    'must be made of constants and built-in functions',
    () => resolveAlone(context, parseExpression(text, settings)),
  )
  if (someExpr(expr, ({ kind }) => kind === 'Subquery')) throw invalid('SUBQUERY_EXPRESSION', 'cannot hold a query.')
  if (!isDeterministic(expr)) throw invalid('NON_DETERMINISTIC', 'must be deterministic.')
  if (someExpr(expr, ({ kind }) => !['Literal', 'Call', 'Cast', 'Lambda', 'LambdaVariable'].includes(kind)))
    throw invalid('NOT_CONSTANT', 'must be a constant.')
  const isText = expr.type.kind === 'string' && !isNested(type) && type.kind !== 'boolean'
  if (!isText && !canStoreAssign(expr.type, type)) throw invalid('DATA_TYPE', `is not ${typeName(type)}.`)
  const value = bindCast(expr, type, settings, 'ansi')
  if (isFoldable(value))
    failing(
      () => 'DATA_TYPE',
      `is not ${typeName(type)}`,
      () => evaluateConstant(value, settings),
    )
  return value
}

/** Checks a column's DEFAULT, and notes its value of today, as Spark does for a new column. */
export function withCheckedDefault(context: Context, field: Field, format: string, isNew = true): Field {
  if (defaultOf(field) === undefined) return field
  // It came with a column of another table.
  if (isNew && field.metadata?.EXISTS_DEFAULT !== undefined) return field
  if (!FORMATS_WITH_DEFAULTS.includes(format))
    throw new AnalysisException('DEFAULT_UNSUPPORTED', `The columns of a ${format} table cannot have a DEFAULT.`)
  const expr = defaultValue(context, field)
  const { settings } = context
  evaluateConstant(storedAs(context, expr, field.type, [field.name], false), settings)
  const EXISTS_DEFAULT = literalSql(evaluateConstant(expr, settings), expr.type, settings)
  return isNew ? { ...field, metadata: { EXISTS_DEFAULT, ...field.metadata } } : field
}

function isDefaultKeyword(expr: UnresolvedExpr): boolean {
  return expr.kind === 'ColumnName' && expr.parts.length === 1 && expr.parts[0].toLowerCase() === 'default'
}

/** The query of an INSERT, with each DEFAULT of its VALUES or select list replaced by that of the column in its place. */
export function withDefaults(
  context: Context,
  query: UnresolvedPlan,
  targets: readonly (Field | undefined)[],
): UnresolvedPlan {
  return replaceDefaults(context, query, (position) => {
    // A position with no column fails when the columns are matched.
    const field = targets[position]
    if (!field) return typedLiteral(null, { kind: 'null' })
    const text = defaultOf(field)
    const type = withoutLengths(field.type)
    return text === undefined ? typedLiteral(null, type) : cast(parseExpression(text, context.settings), type)
  })
}

export function replaceDefaults(
  context: Context,
  query: UnresolvedPlan,
  valueAt: (position: number) => UnresolvedExpr,
): UnresolvedPlan {
  const filled = (expr: UnresolvedExpr, position: number): UnresolvedExpr =>
    isDefaultKeyword(expr) ? valueAt(position) : expr
  if (query.kind === 'Values')
    return query.rows.some((row) => row.some(isDefaultKeyword))
      ? { ...query, rows: query.rows.map((row) => row.map(filled)) }
      : query
  if (
    query.kind === 'Select' &&
    query.columns.some(isDefaultKeyword) &&
    !query.columns.some(({ kind }) => kind === 'Star')
  ) {
    const isColumn = context.analyze(query.child).plan.output.some(({ name }) => name.toLowerCase() === 'default')
    return isColumn ? query : { ...query, columns: query.columns.map(filled) }
  }
  if (query.kind !== 'SubqueryAlias' && query.kind !== 'ToDF' && query.kind !== 'Limit' && query.kind !== 'Offset')
    return query
  const child = replaceDefaults(context, query.child, valueAt)
  return child === query.child ? query : { ...query, child }
}

/** An error of an INSERT's query, which may be about a DEFAULT that `withDefaults` had to leave. */
export function asMisplacedDefault(error: unknown): unknown {
  const name =
    error instanceof AnalysisException &&
    error.condition.startsWith('UNRESOLVED_COLUMN') &&
    error.getMessageParameters().objectName
  if (!name || name.toLowerCase() !== '`default`') return error
  return new AnalysisException(
    'DEFAULT_PLACEMENT_INVALID',
    'DEFAULT must be a whole value of VALUES or of the select list.',
  )
}
