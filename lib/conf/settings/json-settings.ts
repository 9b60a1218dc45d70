import { boolean, defineSetting } from '../setting'

export const JSON_IGNORE_NULL_FIELDS = defineSetting({
  key: 'spark.sql.jsonGenerator.ignoreNullFields',
  type: boolean,
  default: 'true',
  doc: 'Leave out the null fields of a struct that is written as JSON.',
})

export const VARIANT_ALLOW_DUPLICATE_KEYS = defineSetting({
  key: 'spark.sql.variant.allowDuplicateKeys',
  type: boolean,
  default: 'false',
  doc: 'When JSON that is read as a variant repeats a key, keep the last value rather than fail.',
})
