// The examples that functions declare for their hover text and docs/functions.md.
import { FAMILIES } from '../../dist/functions/families.js'

/** Where Spark's answers to them are kept, under cases/. */
export const CASE_FILE = 'functions/declared-examples.jsonl'
export const SETTINGS = { 'spark.sql.timeType.enabled': 'true' }

export function declaredExamples() {
  return Object.values(FAMILIES)
    .flat()
    .flatMap(Object.values)
    .flatMap(({ name, examples }) =>
      Object.entries(examples).map(([expression, shown]) => ({ name, sql: `SELECT ${expression}`, shown })),
    )
}
