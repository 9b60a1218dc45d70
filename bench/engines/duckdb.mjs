import { DuckDBInstance } from '@duckdb/node-api'
import { measure, statementsOf, workload } from './measure.mjs'

const connection = await (await DuckDBInstance.create(':memory:', { threads: String(workload.threads) })).connect()
const quoted = (text) => `'${text.replaceAll("'", "''")}'`
for (const [name, path] of Object.entries(workload.tables ?? {})) {
  await connection.run(`CREATE VIEW ${name} AS FROM read_parquet(${quoted(path)})`)
}

const PROGRAMS = {
  tiny: () =>
    `SELECT key, sum(value) FROM (VALUES ${Array.from({ length: 20 }, (_, i) => `('k${i % 4}', ${i})`)}) t(key, value) GROUP BY key`,
  flights: (path, out) => `
    COPY (SELECT state, hour(date) AS hour, avg(delay) AS mean_delay
          FROM read_parquet(${quoted(`${path}/flights-3m.parquet`)}) JOIN read_csv(${quoted(`${path}/airports.csv`)}) ON origin = iata
          GROUP BY ALL) TO ${quoted(out)} (FORMAT parquet, PARTITION_BY (state));
    SELECT state, hour, mean_delay FROM read_parquet(${quoted(`${out}/*/*.parquet`)})`,
  csv: (path) => `SELECT o_orderpriority, count(*), sum(o_totalprice) FROM read_csv(${quoted(path)}) GROUP BY ALL`,
  words: (path) => `
    SELECT word, count(*) AS n
    FROM (SELECT unnest(string_split(line, ' ')) AS word
          FROM read_csv(${quoted(path)}, columns = {line: 'VARCHAR'}, header = false, delim = '|', quote = '', auto_detect = false))
    GROUP BY word HAVING n >= 10000`,
  write: (_, out) =>
    `COPY lineitem TO ${quoted(out)} (FORMAT parquet); SELECT count(*), sum(l_orderkey) FROM read_parquet(${quoted(out)})`,
}

await measure(async ({ sql, program, path }, out) => {
  let rows = []
  for (const text of statementsOf(sql ?? PROGRAMS[program](path, out))) {
    const result = await connection.runAndReadAll(text)
    if (/^\s*(select|with)/i.test(text)) rows = result.getRows()
  }
  return rows
})
