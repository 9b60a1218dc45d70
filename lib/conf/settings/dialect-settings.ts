import { boolean, defineOptionalSetting, defineSetting, oneOf } from '../setting'

export const DOUBLE_QUOTED_IDENTIFIERS = defineSetting({
  key: 'spark.sql.ansi.doubleQuotedIdentifiers',
  type: boolean,
  default: 'false',
  doc: 'In ANSI mode, read "text" as a name rather than a string.',
})

export const ESCAPED_STRING_LITERALS = defineSetting({
  key: 'spark.sql.parser.escapedStringLiterals',
  type: boolean,
  default: 'false',
  doc: 'Keep the backslashes in SQL strings as they are written.',
})

export const QUOTED_REGEX_COLUMN_NAMES = defineSetting({
  key: 'spark.sql.parser.quotedRegexColumnNames',
  type: boolean,
  default: 'false',
  doc: 'Read a backquoted name in a select list as a regular expression over column names.',
})

export const TIMESTAMP_TYPE = defineSetting({
  key: 'spark.sql.timestampType',
  type: oneOf('TIMESTAMP_LTZ', 'TIMESTAMP_NTZ'),
  default: 'TIMESTAMP_LTZ',
  doc: 'The type that TIMESTAMP stands for in SQL, and that `to_timestamp` and `make_timestamp` give.',
})

export const TIME_TYPE_ENABLED = defineSetting({
  key: 'spark.sql.timeType.enabled',
  type: boolean,
  default: 'false',
  doc: 'Allow casts and functions of the TIME type.',
})

export const NANO_TIMESTAMPS_ENABLED = defineSetting({
  key: 'spark.sql.timestampNanosTypes.enabled',
  type: boolean,
  default: 'false',
  doc: 'Allow timestamps with 7 to 9 decimals: `TIMESTAMP_LTZ(p)`, `TIMESTAMP_NTZ(p)`, and literals that long.',
})

export const TIME_PARSER_POLICY = defineSetting({
  key: 'spark.sql.legacy.timeParserPolicy',
  type: oneOf('CORRECTED', 'LEGACY'),
  default: 'CORRECTED',
  doc: "With `LEGACY`, datetime patterns are those of Java's SimpleDateFormat, as in Spark 2.",
})

export const VARIABLE_SUBSTITUTE = defineSetting({
  key: 'spark.sql.variable.substitute',
  type: boolean,
  default: 'true',
  doc: 'Replace `${key}` in the text of `spark.sql` with the value that the session gave that setting.',
})

export const SINGLE_CHARACTER_PIPE = defineSetting({
  key: 'spark.sql.parser.singleCharacterPipeOperator.enabled',
  type: boolean,
  default: 'true',
  doc: 'Read `|` before a pipe operator as `|>`.',
})

export const ASOF_JOIN_ENABLED = defineSetting({
  key: 'spark.sql.join.asofJoin.enabled',
  type: boolean,
  default: 'false',
  doc: 'Allow `ASOF JOIN`.',
})

export const BINARY_OUTPUT_STYLE = defineOptionalSetting({
  key: 'spark.sql.binaryOutputStyle',
  type: oneOf('UTF-8', 'BASIC', 'BASE64', 'HEX', 'HEX_DISCRETE'),
  doc: 'How `show` and `to_csv` write a binary value. `HEX_DISCRETE` by default.',
})
