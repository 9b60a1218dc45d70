import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import ts from 'typescript'

const ROOT = fileURLToPath(new URL('../../..', import.meta.url))
const PAGE = ['dataframes', 'sql'].map((name) => readFileSync(join(ROOT, `docs/${name}.md`), 'utf8')).join('')
const EXAMPLES = [...PAGE.matchAll(/```ts\n((?:(?!```).)*)```\n\n```text\n(.*?)```/gs)].map(([, code, output]) => ({
  code,
  output,
}))

/** Calls whose types must hold, and one that they must refuse. */
const TYPED_CALLS = `
import { F, IntegerType, Row, SparkSession, StructField, StructType, type Column } from 'flintframe'
import { round } from 'flintframe/functions'
import { ArrayType } from 'flintframe/types'
const spark = SparkSession.builder.config('spark.sql.shuffle.partitions', 2).getOrCreate()
const schema: StructType = new StructType([StructField('a', ArrayType(new IntegerType()), { nullable: false })])
const df = spark.read.csv('x.csv', { header: true, schema })
const columns: Column[] = [round('a', { scale: 1 }), F.transform('a', (x, i) => x.plus(i)), F.array(['a', 'b'])]
const median: number = df.select(columns).approxQuantile('a', [0.5], 0)[0]
const name: string = Row({ name: 'Ada' }).name
df.join(df, { on: ['a'], how: 'left' }).sort(['a'], { ascending: false }).fillna({ a: median, name }).agg({ a: 'max' })
df.write.mode('overwrite').parquet('out', { partitionBy: ['a'], compression: 'zstd' })
// @ts-expect-error
df.withColumn('a', 1)
`

describe('docs/dataframes.md and docs/sql.md', () => {
  it('prints what it shows', () => {
    assert.ok(EXAMPLES.length > 0)
    for (const { code, output } of EXAMPLES) {
      const input = ts.transpile(code, { module: ts.ModuleKind.ESNext, target: ts.ScriptTarget.ES2022 })
      assert.equal(
        execFileSync(process.execPath, ['--input-type=module'], { cwd: ROOT, input, encoding: 'utf8' }),
        output,
      )
    }
  })

  it("compiles against the package's declarations", () => {
    const sources = new Map(
      [...EXAMPLES.map(({ code }) => code), TYPED_CALLS].map((code, i) => [join(ROOT, `test/example-${i}.mts`), code]),
    )
    const options = {
      strict: true,
      module: ts.ModuleKind.Node16,
      target: ts.ScriptTarget.ES2022,
      lib: ['lib.es2022.d.ts'],
      types: ['node'],
    }
    const host = ts.createCompilerHost(options)
    const readFile = host.readFile
    host.readFile = (path) => sources.get(path) ?? readFile(path)
    const program = ts.createProgram([...sources.keys()], options, host)
    const ours = program.getSourceFiles().filter(({ fileName }) => !fileName.includes('node_modules'))
    const problems = ours.flatMap((file) => program.getSemanticDiagnostics(file))
    assert.equal(ts.formatDiagnostics(problems, host), '')
  })
})
