// Finds a Python that has the reference PySpark, installing it outside the checkout on first use.
// Run by itself, it prints that Python's path.
import { execFileSync } from 'node:child_process'
import { existsSync, writeFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const CACHE_FOLDER = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'flintframe')

/** What Spark needs to run on loopback with repeatable results. */
export const SPARK_ENVIRONMENT = { ...process.env, SPARK_LOCAL_IP: '127.0.0.1', TZ: 'UTC', PYTHONHASHSEED: '0' }

/** The `bin` folder of a virtual environment that holds `packages`. */
export function virtualEnvironment(name, packages) {
  const folder = join(CACHE_FOLDER, name)
  const marker = join(folder, `installed-${packages.join('+').replace(/[^\w.+]/g, '_')}`)
  if (!existsSync(marker)) {
    const toStderr = { stdio: ['ignore', 2, 2] }
    execFileSync('python3', ['-m', 'venv', folder], toStderr)
    execFileSync(join(folder, 'bin', 'pip'), ['install', '--quiet', ...packages], toStderr)
    writeFileSync(marker, '')
  }
  return join(folder, 'bin')
}

/** `FLINTFRAME_PYTHON` names a Python of your own. */
export function sparkPython() {
  return (
    process.env.FLINTFRAME_PYTHON ??
    join(virtualEnvironment('pyspark', ['pyspark==4.3.0', 'pandas<3', 'pyarrow']), 'python')
  )
}

/** A Python that has PySpark's own Spark Connect client. That package holds no jars, and starts no JVM. */
export function connectClientPython() {
  return join(virtualEnvironment('pyspark-client', ['pyspark-client==4.3.0', 'pandas<3']), 'python')
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.log(sparkPython())
