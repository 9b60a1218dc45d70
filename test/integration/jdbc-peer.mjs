// Has real Spark read, split and write through the makers' JDBC drivers, and puts flintframe's answers in the same form.
import { execFileSync } from 'node:child_process'
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { resolveRelation } from '../../dist/formats/jdbc/jdbc-relation.js'
import { CACHE_FOLDER, SPARK_ENVIRONMENT, sparkPython } from '../../scripts/python.mjs'

const PEER = fileURLToPath(new URL('jdbc_peer.py', import.meta.url))
export const ZONE = 'America/Los_Angeles'

function jarOf(artifact) {
  const jar = join(CACHE_FOLDER, `${artifact.split(':').slice(1).join('-')}.jar`)
  const copy = [`-Dartifact=${artifact}`, `-DoutputDirectory=${CACHE_FOLDER}`]
  if (!existsSync(jar)) execFileSync('mvn', ['--quiet', 'dependency:copy', ...copy], { cwd: tmpdir() })
  return jar
}

/** `drivers` are Maven coordinates. */
export function askSpark(drivers, plan) {
  const folder = mkdtempSync(join(tmpdir(), 'flintframe-jdbc-peer-'))
  try {
    const driver = drivers.map(jarOf).join(delimiter)
    writeFileSync(join(folder, 'plan.json'), JSON.stringify({ driver, zone: ZONE, ...plan }))
    execFileSync(sparkPython(), [PEER, folder], { cwd: folder, env: SPARK_ENVIRONMENT, stdio: 'pipe' })
    return JSON.parse(readFileSync(join(folder, 'report.json'), 'utf8'))
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}

export function describeRead(spark, options) {
  const frame = spark.read.format('jdbc').options(options).load()
  const rows = frame.selectExpr(frame.columns.map((column) => `string(\`${column}\`)`)).collect()
  return { schema: frame.schema.simpleString(), rows: rows.map((row) => [...row]) }
}

export function conditionsOf(options) {
  const entries = Object.entries(options).map(([key, value]) => [key.toLowerCase(), value])
  const read = { paths: [], options: Object.fromEntries(entries) }
  return resolveRelation(read, { 'spark.sql.session.timeZone': ZONE }, false).details.conditions
}
