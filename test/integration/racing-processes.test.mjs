// Eight real processes write and read the same places, and are killed at random. KILLS sets how many die.
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import * as sdk from '@aws-sdk/client-s3'
import { SparkSession } from 'flintframe'
import { randomOf } from '../simulation/scheduler.mjs'
import { startMoto } from './servers.mjs'

process.env.AWS_EC2_METADATA_DISABLED = 'true'
const SCRIPT = fileURLToPath(new URL('racing-process.mjs', import.meta.url))
const KILLS = Number(process.env.KILLS ?? 32)
const ROWS = 6
/** A reader whose files an overwrite has taken, and a write that came second. */
const CLEAR_ERRORS = [
  'FAILED_READ_FILE.FILE_NOT_EXIST',
  'PATH_NOT_FOUND',
  'TABLE_OR_VIEW_NOT_FOUND',
  'PATH_ALREADY_EXISTS',
]

/** Each process dies some way into one of its first writes, which last `writeMs` or so. */
async function race(root, settings, writeMs) {
  const events = []
  let seeds = 0
  async function runOne(seed) {
    const random = randomOf(seed)
    const child = spawn(process.execPath, [SCRIPT, root, JSON.stringify(settings), seed], {
      stdio: ['ignore', 'pipe', 'ignore'],
    })
    const closed = once(child, 'close')
    let writesLeft = 1 + random.below(6)
    for await (const line of createInterface(child.stdout)) {
      events.push(JSON.parse(line))
      if (events.at(-1).started && --writesLeft === 0) sleep(random.next() * writeMs).then(() => child.kill('SIGKILL'))
    }
    assert.equal((await closed)[1], 'SIGKILL')
  }
  await Promise.all(
    Array.from({ length: 8 }, async () => {
      while (seeds < KILLS) await runOne(++seeds)
    }),
  )
  return events
}

/** `filesOf` gives every file of a place, as another program would find them. */
async function check(events, root, settings, filesOf) {
  assert.deepEqual(
    events.filter(({ message, condition }) => message && !CLEAR_ERRORS.includes(condition)),
    [],
  )
  const builder = SparkSession.builder.master('local[1]').config({ map: settings })
  const spark = builder.getOrCreate()
  const namesOf = (key, place) => events.flatMap((event) => (event.place === place && event[key]) || [])
  try {
    for (const place of new Set(events.flatMap(({ finished, place }) => (finished ? place : [])))) {
      const frame = place === 'table' ? spark.table('t') : spark.read.schema('name string').json(`${root}/${place}`)
      const counts = Object.fromEntries(
        frame
          .groupBy('name')
          .count()
          .collect()
          .map((row) => [...row]),
      )
      const [kept, finished] = [Object.keys(counts), namesOf('finished', place)]
      for (const seen of [counts, ...namesOf('counts', place)]) {
        assert.ok(
          Object.values(seen).every((count) => count === ROWS),
          `${place} showed part of a write: ${JSON.stringify(seen)}`,
        )
        if (place === 'overwritten') assert.ok(Object.keys(seen).length <= 1, 'an overwrite showed beside another')
        else
          assert.deepEqual(
            Object.keys(seen).filter((name) => !counts[name]),
            [],
            `a write to ${place} was seen and then lost`,
          )
      }
      if (place !== 'overwritten')
        assert.deepEqual(
          finished.filter((name) => !counts[name]),
          [],
          `lost from ${place}`,
        )
      if (place !== 'appended' && place !== 'table') assert.equal(kept.length, 1)
      const files = (await filesOf(place)).filter((path) => !/(^|\/)(_|\.flintframe-(?!commit))/.test(path))
      assert.deepEqual([files.length, files.filter((path) => path.includes('.flintframe'))], [ROWS * kept.length, []])
    }
  } finally {
    spark.stop()
  }
  assert.ok(namesOf('finished', 'appended').length > 0 && namesOf('counts', 'appended').length > 0)
}

describe('eight processes, killed at random', function () {
  this.timeout(1_200_000)
  let folder, server
  before(() => {
    SparkSession.getActiveSession()?.stop()
    folder = mkdtempSync(join(tmpdir(), 'flintframe-race-'))
  })
  after(() => {
    server?.stop()
    rmSync(folder, { recursive: true })
  })

  it('lose nothing on a disk', async () => {
    const settings = { 'spark.sql.warehouse.dir': join(folder, 'warehouse') }
    const filesOf = (place) => {
      const home = join(folder, place === 'table' ? 'warehouse/t' : place)
      const entries = readdirSync(home, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile())
      return entries.map((entry) => join(entry.parentPath ?? entry.path, entry.name).slice(home.length))
    }
    await check(await race(folder, settings, 150), folder, settings, filesOf)
  })

  it('lose nothing on S3', async () => {
    server = await startMoto()
    const [endpoint, Bucket] = [`http://127.0.0.1:${server.port}`, 'lake']
    const credentials = { accessKeyId: 'dummy', secretAccessKey: 'dummy-secret' }
    const s3 = new sdk.S3Client({ endpoint, region: 'us-east-1', credentials, forcePathStyle: true })
    await s3.send(new sdk.CreateBucketCommand({ Bucket }))
    const settings = {
      'fs.s3a.endpoint': endpoint,
      'fs.s3a.endpoint.region': 'us-east-1',
      'fs.s3a.path.style.access': 'true',
      'fs.s3a.access.key': credentials.accessKeyId,
      'fs.s3a.secret.key': credentials.secretAccessKey,
    }
    async function filesOf(place) {
      const keys = []
      for await (const { Contents = [] } of sdk.paginateListObjectsV2(
        { client: s3 },
        { Bucket, Prefix: `race/${place}/` },
      ))
        keys.push(...Contents.map(({ Key }) => Key))
      return keys
    }
    await check(await race('s3a://lake/race', settings, 4000), 's3a://lake/race', settings, filesOf)
    s3.destroy()
  })
})
