// Records what each sample prints on PySpark: node test/unit/port/record.mjs [SAMPLE.py…]
import { execFileSync } from 'node:child_process'
import { readdirSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { SPARK_ENVIRONMENT, sparkPython } from '../../../scripts/python.mjs'

const folder = fileURLToPath(new URL('samples', import.meta.url))
const submit = '--conf spark.sql.adaptive.enabled=false --conf spark.ui.enabled=false pyspark-shell'
const env = { PYSPARK_PYTHON: sparkPython(), ...SPARK_ENVIRONMENT, PYSPARK_SUBMIT_ARGS: submit }
const names =
  process.argv.length > 2 ? process.argv.slice(2) : readdirSync(folder).filter((name) => name.endsWith('.py'))

for (const name of names) {
  const output = execFileSync(sparkPython(), [join(folder, name), 'an argument'], { env, cwd: tmpdir() })
  writeFileSync(join(folder, name.replace(/\.py$/, '.txt')), output)
}
