import { boolean, defineSetting, integer, text, type SettingType } from '../setting'

export const ANSI = defineSetting({
  key: 'spark.sql.ansi.enabled',
  type: boolean,
  default: 'true',
  doc: 'Throw on overflow, division by zero and bad casts, rather than give NULL.',
})

export const CASE_SENSITIVE = defineSetting({
  key: 'spark.sql.caseSensitive',
  type: boolean,
  default: 'false',
  doc: 'Tell names apart by case.',
})

const timeZone: SettingType<string> = {
  expected: 'a region such as Europe/Paris or an offset such as +01:00',
  reason: () => 'TIME_ZONE',
  parse(value) {
    if (/^(Z|(UTC|GMT|UT)?([+-](0?\d|1[0-8])(:?[0-5]\d){0,2})?)$/.test(value)) return value || undefined
    try {
      new Intl.DateTimeFormat('en', { timeZone: value })
      return value
    } catch {
      return undefined
    }
  },
}

let hostZone: string | undefined

export const TIME_ZONE = defineSetting({
  key: 'spark.sql.session.timeZone',
  type: timeZone,
  // Asking Intl takes tens of milliseconds, so it waits until a query needs the zone.
  get default(): string {
    return (hostZone ??= new Intl.DateTimeFormat().resolvedOptions().timeZone ?? 'UTC')
  },
  doc: "The zone in which timestamps are parsed and shown. The host's by default.",
})

export const LONG_AS_BIGINT = defineSetting({
  key: 'flintframe.longAsBigInt',
  type: boolean,
  default: 'false',
  doc: 'Give every long as a `bigint`, rather than only those that a `number` cannot hold.',
})

export const DECIMAL_PRECISION_LOSS = defineSetting({
  key: 'spark.sql.decimalOperations.allowPrecisionLoss',
  type: boolean,
  default: 'true',
  doc: 'When a decimal result needs more than 38 digits, round its fraction to leave room for its integer part.',
})

export const FAIL_AMBIGUOUS_SELF_JOIN = defineSetting({
  key: 'spark.sql.analyzer.failAmbiguousSelfJoin',
  type: boolean,
  default: 'true',
  doc: "Refuse `df.col('a')` where both sides of a join come from `df`. When off, it means the left side's column.",
})

export const PIVOT_MAX_VALUES = defineSetting({
  key: 'spark.sql.pivotMaxValues',
  type: integer(0, 2 ** 31 - 2),
  default: '10000',
  doc: 'The most distinct values that `pivot` collects when it is given none.',
})

export const TRANSPOSE_MAX_VALUES = defineSetting({
  key: 'spark.sql.transposeMaxValues',
  type: integer(0, 2 ** 31 - 2),
  default: '500',
  doc: 'The most rows that `transpose` turns into columns.',
})

export const CATALOG_LOCK_TIMEOUT = defineSetting({
  key: 'flintframe.catalog.lockTimeoutSeconds',
  type: integer(0),
  default: '600',
  doc: 'How long a statement waits for another process that is changing the same table or database.',
})

export const WAREHOUSE_DIR = defineSetting({
  key: 'spark.sql.warehouse.dir',
  type: text,
  default: 'spark-warehouse',
  doc: 'The folder that holds the catalog and the files of managed tables.',
  static: true,
})

export const RECURSION_LEVEL_LIMIT = defineSetting({
  key: 'spark.sql.cteRecursionLevelLimit',
  type: integer(-1),
  default: '100',
  doc: 'How many steps a recursive query may take; -1 for any number.',
})

export const RECURSION_ROW_LIMIT = defineSetting({
  key: 'spark.sql.cteRecursionRowLimit',
  type: integer(-1),
  default: '1000000',
  doc: 'A recursive query with no LIMIT fails when it reaches this many rows; -1 for any number.',
})

export const RECURSION_LOCAL_ROWS = defineSetting({
  key: 'spark.sql.cteRecursionAnchorRowsLimitToConvertToLocalRelation',
  type: integer(0),
  default: '100',
  doc: 'A step of a recursive query with up to this many rows stays on the calling thread; a larger one is shuffled.',
})

export const ORDER_BY_ORDINAL = defineSetting({
  key: 'spark.sql.orderByOrdinal',
  type: boolean,
  default: 'true',
  doc: 'Read an integer in ORDER BY as the position of a column.',
})

export const GROUP_BY_ORDINAL = defineSetting({
  key: 'spark.sql.groupByOrdinal',
  type: boolean,
  default: 'true',
  doc: 'Read an integer in GROUP BY as a position in the select list.',
})

export const GROUP_BY_ALIASES = defineSetting({
  key: 'spark.sql.groupByAliases',
  type: boolean,
  default: 'true',
  doc: 'Let GROUP BY name an alias of the select list.',
})
