import { DuckDBInstance } from '@duckdb/node-api'

const connection = await (await DuckDBInstance.create()).connect()
const rows = Array.from({ length: 20 }, (_, i) => `('k${i % 4}', ${i})`)
const result = await connection.runAndReadAll(`SELECT key, sum(value) FROM (VALUES ${rows}) t(key, value) GROUP BY key`)
for (const [key, sum] of result.getRows()) console.log(`${key} ${sum}`)
