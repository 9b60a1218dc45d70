// Seeded DataFrame programs, each written twice: in Python and in JavaScript.

/** A small deterministic generator (mulberry32). */
export function randomSource(seed) {
  let state = seed >>> 0
  const next = () => {
    state = (state + 0x6d2b79f5) >>> 0
    let mixed = Math.imul(state ^ (state >>> 15), state | 1)
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61)
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32
  }
  const int = (min, max) => min + Math.floor(next() * (max - min + 1))
  return { int, pick: (items) => items[int(0, items.length - 1)] }
}

const quote = JSON.stringify

/** Every frame has the columns `k int, s string, v bigint`, so that any step can follow any other. */
function source({ int, pick }) {
  const row = () => [
    pick([1, 2, 3, 4, 5, 6, null]),
    pick(['a', 'b', 'cc', '', 'é', null]),
    pick([int(-5, 40), int(0, 5), null]),
  ]
  const rows = Array.from({ length: int(1, 14) }, row)
  const sqlRow = ([k, s, v]) =>
    `(CAST(${k} AS INT), CAST(${s === null ? 'NULL' : `'${s}'`} AS STRING), CAST(${v} AS BIGINT))`
  return pick([
    `spark.createDataFrame(${quote(rows)}, "k int, s string, v bigint")`,
    `spark.createDataFrame(${quote(rows)}, "k int, s string, v bigint")`,
    `spark.sql(${quote(`SELECT * FROM VALUES ${rows.map(sqlRow).join(', ')} t(k, s, v)`)})`,
    `spark.range(0, ${int(1, 20)}, 1, ${int(1, 5)}).selectExpr("CAST(id % 5 AS INT) AS k", "CAST(id % 3 AS STRING) AS s", "id AS v")`,
  ])
}

const SHAPE = '.selectExpr("CAST(k AS INT) AS k", "CAST(s AS STRING) AS s", "CAST(v AS BIGINT) AS v")'

function step(random, depth) {
  const { int, pick } = random
  const key = () => pick(['"k"', '"k"', '"s"', '"v"', '"k", "s"', '"s", "k"'])
  const condition = () =>
    quote(pick(['k > 2', 'v < 20', "s <> 'a'", 'k IS NOT NULL', 'k IN (1, 3, 5) OR v > 10', 'v % 2 = 0', 'k <=> v']))
  const other = () => (depth > 0 ? chain(random, int(0, 2), depth - 1) : source(random))
  const renamed = () =>
    `${other()}.toDF("k2", "s2", "v2")${pick(['', '', '', '.hint("broadcast")', '.hint("merge")', '.hint("shuffle_hash")'])}`
  const on = () =>
    `F.expr(${quote(pick(['k = k2', 'k = k2', 's = s2', 'k = k2 AND s = s2', 'k = k2 AND v < v2', 'k <=> k2', 'k < k2', 'v = k2']))})`
  const aggregate = () =>
    `F.expr(${quote(pick(['sum(v)', 'count(*)', 'max(v)', 'count(DISTINCT v)', 'first(v)', 'size(collect_list(v))', 'count(DISTINCT v) + count(DISTINCT s)', 'sum(DISTINCT v) + count(*)']))}).alias("v")`
  const windowed = () =>
    `${pick(['sum(v)', 'row_number()', 'rank()', 'lag(v)'])} OVER (${pick(['PARTITION BY k', 'PARTITION BY s', ''])} ORDER BY ${pick(['v', 's DESC, v', 'k'])}) AS v`
  return pick([
    () => `.filter(${condition()})`,
    () =>
      `.withColumn("v", F.expr(${quote(pick(['v + k', 'v * 2', 'coalesce(v, 0)', 'CAST(spark_partition_id() AS BIGINT)']))}))`,
    () => `.withColumn("k", F.expr(${quote(pick(['k % 3', 'length(s)', '1']))}))`,
    () => `.repartition(${int(1, 6)})`,
    () => `.repartition(${key()})`,
    () => `.repartition(${pick([2, 5, 7])}, ${key()})`,
    () => `.repartitionByRange(${int(2, 4)}, ${key()})`,
    () => `.coalesce(${int(1, 4)})`,
    () => `.orderBy(${pick([key(), 'F.desc("v")'])})`,
    () => `.sortWithinPartitions(${key()})`,
    () => `.limit(${int(0, 12)})`,
    () => '.distinct()',
    () => `.dropDuplicates([${key()}])`,
    () => `.sample(False, 0.7, ${int(1, 99)})`,
    () => `.groupBy("k", "s").agg(${aggregate()})${SHAPE}`,
    () => `.groupBy("k").agg(${pick(['F.max("s")', 'F.count("s")'])}.alias("s"), ${aggregate()})${SHAPE}`,
    () => `.rollup("k", "s").agg(${aggregate()})${SHAPE}`,
    () => `.selectExpr("k", "s", ${quote(windowed())})${SHAPE}`,
    () => `.${pick(['union', 'union', 'intersect', 'subtract', 'exceptAll', 'intersectAll'])}(${other()})`,
    () =>
      `.join(${renamed()}, ${on()}, "${pick(['inner', 'inner', 'left', 'right', 'full'])}").selectExpr("${pick(['k', 'k2'])} AS k", "${pick(['s', 's2'])} AS s", "${pick(['v2', 'v + v2'])} AS v")`,
    () => `.join(${renamed()}, ${on()}, "${pick(['semi', 'anti'])}")`,
  ])()
}

function chain(random, length, depth) {
  return source(random) + Array.from({ length }, () => step(random, depth)).join('')
}

/** A case in the format of test/compat. */
export function generatedPlan(seed) {
  const random = randomSource(seed)
  const text = chain(random, random.int(1, 4), 1)
  const python = text.replace(/(?<=[[,])null(?=[\],])/g, 'None')
  return {
    python,
    js: text.replaceAll('False', 'false'),
    conf: { 'spark.sql.shuffle.partitions': '5' },
    partitions: true,
  }
}

/** The text of a program that starts from `df`, a frame of `k int, s string, v bigint`, or from a source of its own. */
export function generatedPipeline(seed) {
  if (seed % 2 === 0) return generatedPlan(seed).js
  const random = randomSource(seed)
  const steps = Array.from({ length: random.int(1, 4) }, () => step(random, 1))
  return `df${steps.join('').replaceAll('False', 'false')}`
}
