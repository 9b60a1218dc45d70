import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import { createContext, runInContext } from 'node:vm'
import { build } from 'esbuild'
import * as flintframe from '../../../dist/index.js'

const require = createRequire(import.meta.url)
const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url))

/** The network connectors, which need Node. */
const CONNECTORS = /\/dist\/(connect\/transport\/|formats\/jdbc\/postgres\/|storage\/s3\/s3-requests)/

/** Bundles the package for a browser, with the host swapped as `lib/host/index.ts` says. Other packages are left out. */
async function bundleWithBareHost() {
  const swapHost = (bundler) => {
    bundler.onLoad({ filter: /\.js$/ }, ({ path: native }) => {
      const path = native.replaceAll('\\', '/')
      if (path.endsWith('/host/node/index.js'))
        return { contents: `module.exports = require(${JSON.stringify(pathOf('bare-host.cjs'))})` }
      return path.endsWith('/host/node/preload.js') || CONNECTORS.test(path) ? { contents: '' } : undefined
    })
  }
  const { outputFiles, metafile } = await build({
    entryPoints: [pathOf('../../../dist/index.js')],
    bundle: true,
    platform: 'browser',
    packages: 'external',
    globalName: 'flintframe',
    write: false,
    metafile: true,
    logLevel: 'silent',
    plugins: [{ name: 'swap-host', setup: swapHost }],
  })
  return { text: outputFiles[0].text, inputs: metafile.inputs }
}

async function program({ SparkSession, functions: F }) {
  const spark = SparkSession.builder.master('local[3]').config('spark.sql.shuffle.partitions', 4).getOrCreate()
  try {
    const frame = spark.range(100).select(F.expr("concat('é', id % 7)").alias('key'), 'id')
    frame.createOrReplaceTempView('t')
    const totals = spark.sql('SELECT key, sum(id) FROM t GROUP BY key')
    const offset = 3
    const pairs = spark.sparkContext.range(50).map((n) => [`k${n % 5}`, n + offset])
    return JSON.stringify([
      totals.rdd.glom().collect(),
      await totals.join(frame, 'key').orderBy('id').limit(3).collectAsync(),
      pairs
        .reduceByKey((a, b) => a + b)
        .glom()
        .collect(),
    ])
  } finally {
    spark.stop()
  }
}

describe('the package on another host', () => {
  let bundle
  before(async () => (bundle = await bundleWithBareHost()))

  it('is followed by a bundler into its lazy modules and tasks', () => {
    for (const file of ['formats/csv/csv-format', 'rdd/engine/rdd-tasks', 'scheduler/closure/pack'])
      assert.ok(`dist/${file}.js` in bundle.inputs, file)
  })

  it("leaves out the host's Node implementation", () => {
    const own = Object.keys(bundle.inputs).filter((path) => path.startsWith('dist/host/node/'))
    assert.deepEqual(own.sort(), ['dist/host/node/index.js', 'dist/host/node/preload.js'])
  })

  it("gives the same partitions with none of Node's globals", async () => {
    const { bytes, paths, values, crypto } = require('../../../dist/host/index.js').host
    const warnings = []
    const web = { TextDecoder, TextEncoder, URL, AbortController, performance, structuredClone, setTimeout }
    const page = createContext({
      ...web,
      Uint8Array,
      SharedArrayBuffer: undefined,
      console: { warn: (text) => warnings.push(text), error: (text) => warnings.push(text) },
      lent: { bytes, paths, values, crypto },
    })
    const result = await runInContext(`${bundle.text}\n;(${program})(flintframe)`, page)
    assert.equal(result, await program(flintframe))
    assert.deepEqual(warnings, [])
  })
})
