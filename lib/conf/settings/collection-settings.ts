import { boolean, defineSetting, oneOf } from '../setting'

export const MAP_KEY_DEDUP_POLICY = defineSetting({
  key: 'spark.sql.mapKeyDedupPolicy',
  type: oneOf('EXCEPTION', 'LAST_WIN'),
  default: 'EXCEPTION',
  doc: 'What a function that builds a map does with a repeated key: throw, or keep its last value.',
})

export const LEGACY_SIZE_OF_NULL = defineSetting({
  key: 'spark.sql.legacy.sizeOfNull',
  type: boolean,
  default: 'true',
  doc: 'Outside ANSI mode, `size` of NULL is -1 rather than NULL.',
})

export const LEGACY_NEGATIVE_INSERT = defineSetting({
  key: 'spark.sql.legacy.negativeIndexInArrayInsert',
  type: boolean,
  default: 'false',
  doc: '`array_insert` at -1 inserts before the last element rather than after it.',
})
