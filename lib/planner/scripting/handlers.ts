/** Which of a block's handlers takes an error. */
import { notImplemented, PySparkException } from '../../data/errors/exceptions'
import type { Handler } from '../../plan/script'

/** The conditions that flintframe can raise under each SQLSTATE that a handler may name. */
const SQL_STATES: Readonly<Record<string, RegExp>> = {
  '02000': /^CURSOR_NO_MORE_ROWS$/,
  '21000': /^(ROW|SCALAR)_SUBQUERY_TOO_MANY_ROWS$/,
  '22003':
    /^((BINARY_)?ARITHMETIC_OVERFLOW|CAST_OVERFLOW.*|COUNTER_DIFF_NEGATIVE_.*|DECIMAL_(PRECISION|SCALE)_EXCEEDS_.*|INVALID_(ARRAY_INDEX.*|BITMAP_POSITION|BOUNDARY|BUCKET_COUNT|INDEX_OF_ZERO|NUMERIC_LITERAL_RANGE)|KLL_SKETCH_.*_RANGE|NEGATIVE_VALUES_IN_FREQUENCY_EXPRESSION|NUMERIC_(VALUE_)?OUT_OF_.*RANGE|SKETCH_INVALID_LG_NOM_ENTRIES|SUM_OF_LIMIT_AND_OFFSET_.*)$/,
  '22007': /^(CANNOT_PARSE_TIMESTAMP|INVALID_DATETIME_PATTERN)$/,
  '22012': /^(DIVIDE|INTERVAL_DIVIDED|REMAINDER)_BY_ZERO$/,
  '22018': /^(CANNOT_PARSE_DECIMAL|(CAST|CONVERSION)_INVALID_INPUT)$/,
  '23505': /^(DUPLICATED_MAP_KEY|DUPLICATE_KEY)$/,
  '42703': /^(COLUMN_NOT_(DEFINED_IN_TABLE|FOUND)|UNRESOLVED_(COLUMN.*|FIELD|MAP_KEY|USING_COLUMN_FOR_JOIN))$/,
  '42P01': /^(TABLE_OR_)?VIEW_NOT_FOUND$/,
  '42P07': /^((TEMP_)?TABLE_OR_)?VIEW_ALREADY_EXISTS$/,
  P0001: /^USER_RAISED_EXCEPTION/,
}

/** A script would go on as if Spark had failed too, and give other rows than Spark's. */
const NEVER_HANDLED = /^(NOT_IMPLEMENTED|INTERNAL_ERROR)|CANCEL/

export function checkHandlers(handlers: readonly Handler[]): void {
  const unknown = handlers
    .flatMap(({ conditions }) => conditions)
    .find((name) => name.startsWith('SQLSTATE ') && !Object.hasOwn(SQL_STATES, name.slice(-5)))
  if (unknown) throw notImplemented(`A handler for ${unknown}`, 'Name the condition instead.')
}

/** The one that names the error most exactly. */
export function handlerFor(handlers: readonly Handler[], error: unknown): Handler | undefined {
  if (!(error instanceof PySparkException) || NEVER_HANDLED.test(error.condition)) return undefined
  const [general] = error.condition.split('.')
  const state = Object.keys(SQL_STATES).find((code) => SQL_STATES[code].test(general))
  const names = [error.condition, general, `SQLSTATE ${state}`, state === '02000' ? 'NOT FOUND' : 'SQLEXCEPTION']
  return names.flatMap((name) => handlers.filter(({ conditions }) => conditions.includes(name)))[0]
}
