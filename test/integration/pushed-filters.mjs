// The property that every database is held to: a filter keeps the same rows whether or not it is pushed.
import assert from 'node:assert/strict'
import fc from 'fast-check'

const quoted = (text) => `'${text.replace(/['\\]/g, '\\$&')}'`

/** Conditions on a column, whose constants are the values read from it and `extras`, which are Spark SQL. */
function conditionsOn(frame, { name, dataType }, extras = []) {
  const texts = frame.selectExpr(`string(${name})`).dropna().collect()
  const own = texts.map(([text]) => `cast(${quoted(text)} AS ${dataType.simpleString()})`)
  const constant = fc.constantFrom(...own, ...extras)
  const operator = fc.constantFrom('=', '<>', '<', '<=', '>', '>=', '<=>')
  const list = fc.array(constant, { minLength: 2, maxLength: 3 })
  return fc.oneof(
    { weight: 6, arbitrary: fc.tuple(operator, constant).map(([op, value]) => `${name} ${op} ${value}`) },
    { weight: 2, arbitrary: list.map((values) => `${name} IN (${values.join(', ')})`) },
    { weight: 1, arbitrary: fc.constantFrom(`${name} IS NULL`, `${name} IS NOT NULL`) },
  )
}

/**
 * `read(options)` gives a table with a column `id`. Each other column is tried alone, and then beside others. Gives the
 * names of the columns for which the database held some rows back.
 */
export function checkPushedFilters(spark, read, extras, runs = Number(process.env.RUNS ?? 14)) {
  const [pushed, whole] = [read({}), read({ pushDownPredicate: false }).cache()]
  const total = whole.count()
  const narrowed = new Set()
  const idsOf = (frame, filter) =>
    frame
      .filter(filter)
      .select('id')
      .collect()
      .map(({ id }) => id)
      .sort()
  const fetched = () => Number(/"rowsFetched":(\d+)/.exec(JSON.stringify(spark.sparkContext.jobs.at(-1)))?.[1] ?? 0)
  const negated = (arbitrary) => fc.tuple(fc.boolean(), arbitrary).map(([not, sql]) => (not ? `NOT (${sql})` : sql))

  function check(name, filters, numRuns, seed) {
    const property = fc.property(filters, (filter) => {
      const expected = idsOf(whole, filter)
      assert.deepEqual(idsOf(pushed, filter), expected)
      if (name && expected.length > 0 && fetched() < total) narrowed.add(name)
    })
    fc.assert(property, { seed, numRuns, endOnFailure: true })
  }

  const fields = whole.schema.fields.filter(({ name }) => name !== 'id')
  const tests = fields.map((field) => negated(conditionsOn(whole, field, extras[field.dataType.typeName()])))
  fields.forEach(({ name }, i) => check(name, tests[i], runs, i))
  const joined = (side) =>
    negated(fc.tuple(side, fc.constantFrom('AND', 'OR'), side).map((parts) => `(${parts.join(' ')})`))
  check(undefined, joined(fc.oneof(...tests, joined(fc.oneof(...tests)))), 4 * runs, 0)
  whole.unpersist()
  return [...narrowed]
}

/** A table's SQL, from each column's type and values as the database spells them. Shorter columns end in nulls. */
export function tableOf(name, columns) {
  const lists = Object.values(columns).map(([, ...values]) => values)
  const rows = Array.from({ length: 1 + Math.max(...lists.map(({ length }) => length)) }, (_, id) => {
    return `(${[id, ...lists.map((values) => values[id] ?? 'NULL')].join(', ')})`
  })
  const definitions = Object.entries(columns).map(([column, [type]]) => `${column} ${type}`)
  return `CREATE TABLE ${name} (id int, ${definitions.join(', ')}); INSERT INTO ${name} VALUES ${rows.join(', ')}`
}

export const texts = (...values) => values.map((value) => `'${value}'`)

/** Constants that no column holds, by the type that they meet. */
export const EXTRA_CONSTANTS = {
  string: [...texts('', 'a', 'A', 'a ', 'é', '😀', '€', '1'), "concat('a', chr(0))", "string(x'ff')"],
  short: ['1.5', '70000'],
  integer: ['1.5', '3000000000', "'1'"],
  long: ['0.5D', '9223372036854775807'],
  float: ['0.1', '0.1D', "float('nan')", "float('inf')", '-0.0F', '16777217'],
  double: ['0.1F', "double('nan')", "double('-inf')", '-0.0D', '1'],
  decimal: ['0.1', '1', '0.1D', '99999999999999999999.999999999999999999'],
  date: [
    "date'9999-12-31'",
    "date'0001-01-01'",
    "date'+5000000-01-01'",
    "date'-9000-01-01'",
    "timestamp'2021-03-14 12:00'",
  ],
  timestamp: [
    ...[
      '03-14 03:00',
      '03-14 03:15',
      '03-14 01:59:59',
      '11-07 01:15:00-07:00',
      '11-07 01:15:00-08:00',
      '07-01 00:00',
    ].map((time) => `timestamp'2021-${time}'`),
    "timestamp'9999-12-31 23:00'",
    "timestamp'-9000-01-01'",
    "date'2021-03-14'",
  ],
}

/** Around the changes of the clocks in Los Angeles. */
// prettier-ignore
export const WALL_CLOCK_TIMES = texts(
  '2021-03-14 01:30:00', '2021-03-14 02:00:00', '2021-03-14 02:30:00', '2021-03-14 03:00:00', '2021-03-14 03:20:00',
  '2021-11-07 01:10:00', '2021-11-07 01:45:00', '2021-07-01 00:00:00.000001', '2020-01-01 00:00:00',
)
