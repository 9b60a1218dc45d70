// Writes dist/code-cache.bin: see lib/host/node/code-cache.ts. It first writes the sources alone, which lets the loader
// take over and keep the scripts; then it runs typical queries, so that the saved code holds the functions they compile.
import { mkdtempSync, readFileSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join, relative, sep } from 'node:path'
import { fileURLToPath } from 'node:url'

const DIST = fileURLToPath(new URL('../dist', import.meta.url))
const CACHE_FILE = join(DIST, 'code-cache.bin')
/** Node loads these itself, and only their lists of imports are used. */
const ENTRY_POINTS = ['index.js', 'host/node/pool-thread.js']

const withSlashes = (path) => path.replaceAll(sep, '/')

function importsOf(path, source) {
  const { resolve } = createRequire(join(DIST, path))
  const ids = [...source.matchAll(/\brequire(?:\.resolve)?\(["'](\.[^"']+)["']\)/g)].map(([, id]) => id)
  return Object.fromEntries(
    ids.map((id) => [id, withSlashes(relative(DIST, resolve(id)))]).filter(([, file]) => file.endsWith('.js')),
  )
}

/** `codeOf` gives a module's compiled code, or `undefined` to leave the module out. */
function writeCache(sources, codeOf) {
  const parts = []
  let size = 0
  const place = (bytes) => {
    // V8 copies compiled code that is not aligned.
    parts.push(bytes, Buffer.alloc(-bytes.length & 7))
    const start = size
    size += (bytes.length + 7) & ~7
    return [start, start + bytes.length]
  }
  const modules = {}
  for (const [path, { source, imports }] of sources) {
    const code = ENTRY_POINTS.includes(path) ? Buffer.alloc(0) : codeOf(path)
    if (code) modules[path] = { source: place(source), code: place(code), imports }
  }
  const json = JSON.stringify({ v8: process.versions.v8, modules })
  const index = Buffer.from(json.padEnd(json.length + (-(4 + json.length) & 7)))
  const header = Buffer.alloc(4)
  header.writeUInt32LE(index.length)
  writeFileSync(`${CACHE_FILE}.partial`, Buffer.concat([header, index, ...parts]))
  renameSync(`${CACHE_FILE}.partial`, CACHE_FILE)
}

function warmUp({ SparkSession, functions: F }, folder) {
  const spark = SparkSession.builder.master('local[2]').config('flintframe.scheduler.inlineBytes', '1p').getOrCreate()
  const frame = spark.createDataFrame(
    [
      ['a', 1, 0.5],
      ['b', 2, null],
    ],
    ['k', 'n', 'x'],
  )
  frame.filter(F.col('n').gt(0)).groupBy('k').agg(F.sum('n'), F.avg('x'), F.count('*')).orderBy('k').collect()
  frame.write.parquet(join(folder, 'parquet'))
  frame.write.csv(join(folder, 'csv'), { header: true })
  const csv = spark.read.csv(join(folder, 'csv'), { header: true, inferSchema: true })
  spark.read.parquet(join(folder, 'parquet')).join(csv.select('k'), 'k').createTempView('t')
  spark.sql('SELECT k, max(n + 1) AS m FROM t WHERE x IS NULL GROUP BY k ORDER BY m LIMIT 1').collect()
  frame
    .repartition(2)
    .rdd.map((row) => [row.k, 1])
    .reduceByKey((a, b) => a + b)
    .collect()
  spark.stop()
}

const sources = new Map()
for (const path of readdirSync(DIST, { recursive: true }).map(withSlashes)) {
  const source = path.endsWith('.js') ? readFileSync(join(DIST, path)) : undefined
  // A script that was compiled ahead of time cannot call import().
  if (source && (ENTRY_POINTS.includes(path) || !/\bimport\(/.test(source)))
    sources.set(path, { source, imports: importsOf(path, source.toString()) })
}
writeCache(sources, () => Buffer.alloc(0))

const require = createRequire(import.meta.url)
const folder = mkdtempSync(join(tmpdir(), 'flintframe-build-'))
try {
  warmUp(require('../dist/index.js'), folder)
} finally {
  rmSync(folder, { recursive: true })
}
// The warm-up stays on this thread. What Node loads itself has its imports loaded by Node too, so a worker needs this.
const { codeOf, loadCode } = require('../dist/host/index.js')
loadCode(codeOf('pool-worker', 'runLane'))
const { loadedScripts } = require('../dist/host/node/code-cache.js')
writeCache(sources, (path) => loadedScripts.get(path)?.createCachedData())
