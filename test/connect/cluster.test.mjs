import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { SparkSession } from 'flintframe'
import { assertDataFrameEqual } from 'flintframe/testing'
import { SparkProcesses } from './spark-processes.mjs'

const JOB = fileURLToPath(new URL('../../examples/flights.mjs', import.meta.url))

describe('a standalone cluster of two workers', () => {
  let processes, folder

  before(() => {
    processes = new SparkProcesses()
    folder = mkdtempSync(join(tmpdir(), 'flintframe-cluster-'))
  })

  after(async () => {
    await processes.stop()
    rmSync(folder, { recursive: true })
  })

  it('runs the flights job, and gives the local result', async function () {
    this.timeout(900_000)
    const { master, status } = await processes.startCluster(2, 2)
    const url = await processes.startConnectServer(master, {
      'spark.default.parallelism': 4,
      'spark.cores.max': 4,
      'spark.scheduler.minRegisteredResourcesRatio': 1,
    })
    const run = (name, SPARK_REMOTE) =>
      execFileSync(process.execPath, [JOB, join(folder, name)], {
        env: { ...process.env, SPARK_REMOTE },
        encoding: 'utf8',
      }).replace(join(folder, name), '')
    assert.equal(run('remote', url), run('local', undefined))

    const { workers } = await (await fetch(status)).json()
    assert.deepEqual(
      workers.map((worker) => worker.coresused),
      [2, 2],
    )
    const spark = SparkSession.builder.master('local[4]').create()
    const [remote, local] = ['remote', 'local'].map((name) => spark.read.parquet(join(folder, name)))
    assert.ok(local.count() > 0)
    assertDataFrameEqual(remote, local)
    spark.stop()
  })
})
