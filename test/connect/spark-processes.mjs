// Starts Spark's own servers from the PySpark package, on loopback only.
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { SPARK_ENVIRONMENT, sparkPython } from '../../scripts/python.mjs'

const HOST = '127.0.0.1'
const START_TIMEOUT_MS = 180_000
/** Short runs end before the optimizing compiler would repay its time. */
const JVM_OPTIONS = '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:ReservedCodeCacheSize=400m'

export function sparkHome() {
  const program = "import importlib.util as u; print(u.find_spec('pyspark').submodule_search_locations[0])"
  return execFileSync(sparkPython(), ['-c', program], { encoding: 'utf8' }).trim()
}

export async function freePort() {
  const server = createServer().listen(0, HOST)
  await once(server, 'listening')
  const { port } = server.address()
  await new Promise((resolve) => server.close(resolve))
  return port
}

/** Some JVMs that stop together, and the folder that they work in. */
export class SparkProcesses {
  #folder = mkdtempSync(join(tmpdir(), 'flintframe-spark-'))
  #home = sparkHome()
  #children = []

  constructor() {
    process.once('exit', () => this.#children.forEach((child) => child.kill()))
  }

  /** Gives the server's connection string. */
  async startConnectServer(master, settings = {}) {
    const port = await freePort()
    const all = {
      'spark.connect.grpc.binding.address': HOST,
      'spark.connect.grpc.binding.port': port,
      'spark.driver.host': HOST,
      'spark.executor.extraJavaOptions': JVM_OPTIONS,
      'spark.ui.enabled': false,
      'spark.log.level': 'OFF',
      'spark.sql.adaptive.enabled': false,
      'spark.sql.session.timeZone': 'UTC',
      'spark.sql.warehouse.dir': join(this.#folder, 'warehouse'),
      // A class loader for each session would compile all generated code again, and a file for each of 200 shuffle
      // partitions costs more than the tiny queries do.
      'spark.sql.artifact.isolation.enabled': false,
      'spark.sql.codegen.cache.maxEntries': 2000,
      'spark.shuffle.sort.bypassMergeThreshold': 0,
      ...settings,
    }
    const options = Object.entries(all).flatMap(([key, value]) => ['--conf', `${key}=${value}`])
    const main = ['--class', 'org.apache.spark.sql.connect.service.SparkConnectServer', 'spark-internal']
    await this.#start(
      'spark-submit',
      ['--master', master, '--driver-memory', '3g', '--driver-java-options', JVM_OPTIONS, ...options, ...main],
      port,
    )
    return `sc://${HOST}:${port}`
  }

  /** A standalone master, and workers of `cores` each. Gives the master's URL and the address of its status page. */
  async startCluster(workers, cores) {
    const daemon = async (name, port, uiPort, args = []) =>
      this.#start(
        'spark-class',
        [`org.apache.spark.deploy.${name}`, '--host', HOST, '--port', port, '--webui-port', uiPort, ...args],
        uiPort,
      )
    const [port, uiPort] = [await freePort(), await freePort()]
    const master = `spark://${HOST}:${port}`
    await daemon('master.Master', port, uiPort)
    for (let i = 0; i < workers; i++) {
      const resources = ['--cores', cores, '--memory', '1g', '--work-dir', join(this.#folder, `worker-${i}`)]
      await daemon('worker.Worker', await freePort(), await freePort(), [...resources, master])
    }
    return { master, status: `http://${HOST}:${uiPort}/json/` }
  }

  async stop() {
    for (const child of this.#children.splice(0).reverse()) if (child.kill()) await once(child, 'exit')
    rmSync(this.#folder, { recursive: true, force: true })
  }

  async #start(script, args, port) {
    const logFile = join(this.#folder, `${port}.log`)
    const log = openSync(logFile, 'w')
    const env = {
      ...SPARK_ENVIRONMENT,
      SPARK_HOME: this.#home,
      SPARK_DAEMON_JAVA_OPTS: JVM_OPTIONS,
      SPARK_MASTER_OPTS: '-Dspark.master.rest.enabled=false',
      SPARK_SCALA_VERSION: '2.13',
      SPARK_REMOTE: undefined,
    }
    const child = spawn(join(this.#home, 'bin', script), args.map(String), {
      cwd: this.#folder,
      env,
      stdio: ['ignore', log, log],
    })
    this.#children.push(child)
    for (const deadline = Date.now() + START_TIMEOUT_MS; !(await isListening(port)); await sleep(200)) {
      if (child.exitCode !== null || Date.now() > deadline)
        throw new Error(`${script} did not start:\n${readFileSync(logFile, 'utf8')}`)
    }
  }
}

function isListening(port) {
  const socket = connect(port, HOST)
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy())
}
