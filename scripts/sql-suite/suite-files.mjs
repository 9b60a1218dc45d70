// Fetches Spark's SQL test suite into the cache folder, and reads its files.
import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs'
import { join, sep } from 'node:path'
import { CACHE_FOLDER } from '../python.mjs'
import { isSortedPlan } from './sorted-plans.mjs'

const VERSION = '4.3.0'
export const SUITE_FOLDER = join(CACHE_FOLDER, `sql-suite-${VERSION}`)
export const TPCDS_CLASS = 'org/apache/spark/sql/TPCDSSchema.class'

/** These need Python or JVM functions or a shell, or print Spark's own plans. */
const LEFT_OUT = /^(udf\/|udaf\/|udtf\/|explain|transform\.)/

const FOLDER_SETTINGS = {
  postgreSQL: [['spark.sql.legacy.interval.enabled', 'true']],
  nonansi: [['spark.sql.ansi.enabled', 'false']],
  timestampNTZ: [['spark.sql.timestampType', 'TIMESTAMP_NTZ']],
}

export function fetchSuite() {
  if (existsSync(SUITE_FOLDER)) return
  mkdirSync(CACHE_FOLDER, { recursive: true })
  const cwd = mkdtempSync(`${SUITE_FOLDER}-`)
  const run = (command, ...args) => execFileSync(command, args, { cwd, stdio: ['ignore', 2, 2] })
  try {
    const artifact = `org.apache.spark:spark-sql_2.13:${VERSION}:jar:tests`
    run('mvn', '--quiet', 'dependency:copy', `-Dartifact=${artifact}`, `-DoutputDirectory=${cwd}`)
    const jar = `spark-sql_2.13-${VERSION}-tests.jar`
    run('unzip', '-q', jar, 'sql-tests/*', 'test-data/postgresql/*', TPCDS_CLASS)
    rmSync(join(cwd, jar))
    renameSync(cwd, SUITE_FOLDER)
  } finally {
    rmSync(cwd, { recursive: true, force: true })
  }
}

/** Names such as `subquery/in-subquery/in-basic`. */
export function suiteFileNames() {
  return readdirSync(join(SUITE_FOLDER, 'sql-tests/results'), { recursive: true })
    .filter((path) => path.endsWith('.sql.out'))
    .map((path) => path.replaceAll(sep, '/'))
    .filter((path) => !LEFT_OUT.test(path))
    .map((path) => path.slice(0, -'.sql.out'.length))
    .sort()
}

/**
 * A file's statements with Spark's answers, and the sets of settings to run them under. The statements come from the
 * result file, where `--IMPORT` is already expanded.
 */
export function readSuiteFile(name) {
  const plans = blocksOf(`analyzer-results/${name}.sql.out`, 2)
  const statements = blocksOf(`results/${name}.sql.out`, 3).map(([sql, schema, output], i) => ({
    ordinal: i + 1,
    sql,
    expected: errorOf(schema, output) ?? { schema, output },
    isOrdered: isSortedPlan(plans[i]?.[1], sql),
  }))
  const comments = read(`inputs/${name}.sql`).split('\n')
  const own = comments.filter((line) => line.startsWith('--SET ')).flatMap((line) => pairsOf(line.slice(6)))
  return {
    name,
    statements,
    folderSettings: FOLDER_SETTINGS[name.split('/')[0]] ?? [],
    runs: dimensionsOf(comments).map((dimension) => [...own, ...dimension]),
  }
}

const read = (path) => readFileSync(join(SUITE_FOLDER, 'sql-tests', path), 'utf8')

function blocksOf(path, size) {
  if (!existsSync(join(SUITE_FOLDER, 'sql-tests', path))) return []
  const segments = read(path).split(/-- !query.*\n/)
  return Array.from({ length: (segments.length - 1) / size }, (_, i) =>
    segments
      .slice(1 + i * size, 1 + (i + 1) * size)
      .map((segment, at) => (at < 2 ? segment.trim() : segment.trimEnd())),
  )
}

function errorOf(schema, output) {
  const name = schema === 'struct<>' && /^(?:org|java|scala)\.[\w.]*\.(\w+)(\n|$)/.exec(output)?.[1]
  if (!name) return undefined
  return { error: { name, condition: /"errorClass" : "([^"]+)"/.exec(output)?.[1], message: output } }
}

function pairsOf(text) {
  return text.split(',').map((pair) =>
    /^([^=]*)=(.*)$/s
      .exec(pair)
      .slice(1)
      .map((part) => part.trim()),
  )
}

/** One choice from each `--CONFIG_DIMn`. The settings of Spark's code generator mean nothing here, and are dropped. */
function dimensionsOf(comments) {
  const dimensions = new Map()
  for (const line of comments) {
    const [, name, text] = /^--CONFIG_DIM(\S*) (.*)/.exec(line) ?? []
    if (text === undefined) continue
    const choice = pairsOf(text).filter(([key]) => !key.startsWith('spark.sql.codegen.'))
    dimensions.set(name, (dimensions.get(name) ?? new Map()).set(String(choice), choice))
  }
  return [...dimensions.values()].reduce(
    (sets, choices) => sets.flatMap((set) => [...choices.values()].map((choice) => [...set, ...choice])),
    [[]],
  )
}
