/** Settings that bring back what an earlier Spark did. */
import { boolean, defineSetting, oneOf, type Setting } from '../setting'

function flag(name: string, doc: string, byDefault = false): Setting<boolean> {
  return defineSetting({ key: `spark.sql.${name}`, type: boolean, default: `${byDefault}`, doc })
}

export const BANG_EQUALS_NOT = flag('legacy.bangEqualsNot', 'Read `!` as NOT everywhere, as in `a ! IN (1, 2)`.')

export const CONSECUTIVE_STRING_LITERALS = flag(
  'legacy.consecutiveStringLiterals.enabled',
  "Read `'a''b'` as two strings that follow each other, rather than one that holds a quote.",
)

export const HAVING_AS_WHERE = flag(
  'legacy.parser.havingWithoutGroupByAsWhere',
  'Read HAVING without GROUP BY as a filter of the rows.',
)

export const LEGACY_IDENTIFIER_CLAUSE = flag(
  'legacy.identifierClause',
  'Allow `IDENTIFIER(…)` only as the whole name of a table, a column or a function.',
)

export const LEGACY_INTERVALS = flag(
  'legacy.interval.enabled',
  'Make interval literals, and the differences of dates and timestamps, calendar intervals.',
)

export const SET_OPERATIONS_IN_ORDER = flag(
  'legacy.setopsPrecedence.enabled',
  'Apply set operations from left to right, rather than INTERSECT first.',
)

export const CTE_PRECEDENCE = defineSetting({
  key: 'spark.sql.legacy.ctePrecedencePolicy',
  type: oneOf('CORRECTED', 'LEGACY', 'EXCEPTION'),
  default: 'CORRECTED',
  doc: 'When a nested WITH repeats a name: the inner one wins, with `LEGACY` the outer one, or it is an error.',
})

export const PARAMETERLESS_COUNT = flag('legacy.allowParameterlessCount', 'Allow `count()`, which gives 0.')

export const QUALIFIED_STAR_IN_COUNT = flag(
  'legacy.allowStarWithSingleTableIdentifierInCount',
  'Allow `count(t.*)`, which counts the rows that hold no NULL.',
)

export const JAVA_CHARSETS = flag('legacy.javaCharsets', 'Let `encode` and `decode` take any common character set.')

export const REPLACE_BAD_CHARACTERS = flag(
  'legacy.codingErrorAction',
  'Let `encode` and `decode` replace what they cannot convert, rather than fail.',
)

export const LEGACY_PERCENTILE_DISC = flag(
  'legacy.percentileDiscCalculation',
  'Let `percentile_disc` take the lower of the two values that `percentile_cont` would interpolate.',
)

export const CONCAT_BINARY_AS_STRING = flag(
  'function.concatBinaryAsString',
  'Let `concat` of binary values give a string.',
)

export const ELT_OUTPUT_AS_STRING = flag('function.eltOutputAsString', 'Let `elt` of binary values give a string.')

export const EMPTY_GROUPING_SET_IS_GLOBAL = flag(
  'analyzer.lowerEmptyGroupingSetToGlobalAggregate.enabled',
  'Let `GROUPING SETS (())` give a row for empty input.',
  true,
)

export const COMPARE_DATETIME_AS_TEXT = flag(
  'legacy.typeCoercion.datetimeToString.enabled',
  'Outside ANSI mode, compare a date or a timestamp with a string as text.',
)
