import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import * as fs from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { gzipSync } from 'node:zlib'
import * as flintframe from 'flintframe'
import { DiskStore } from '../../../dist/storage/disk/disk-store.js'
import { thisThread } from '../../../dist/storage/process-owner.js'
import { useScratch } from '../formats/harness.mjs'
import { pickledValues } from './pickled-values.cjs'

const ROOT = fileURLToPath(new URL('../../..', import.meta.url))
const ID = '00000000-0000-4000-8000-000000000001'
/** A process of another machine. */
const STRANGER = `0-1-0-${ID}`

describe('files beside other processes', () => {
  const scratch = useScratch()
  let spark
  before(() => (spark = flintframe.SparkSession.builder.master('local[2]').getOrCreate()))
  after(() => spark.stop())

  const frameAt = (path) => spark.read.schema('n int').csv(path)
  const numbersOf = (frame) =>
    frame
      .collect()
      .map(({ n }) => n)
      .sort()
  const numbersAt = (path) => numbersOf(frameAt(path))
  const write = (path, n, mode) => spark.sql(`SELECT ${n} AS n`).write.mode(mode).csv(path)

  function place(folder, files, ageSeconds = 0) {
    for (const [name, content] of Object.entries(files)) {
      const path = join(folder, name)
      fs.mkdirSync(dirname(path), { recursive: true })
      fs.writeFileSync(path, typeof content === 'string' ? content : JSON.stringify(content))
      fs.utimesSync(path, Date.now() / 1000 - ageSeconds, Date.now() / 1000 - ageSeconds)
    }
    return folder
  }

  /** An overwrite of 1 by 2 that has published its file. */
  function interrupted({ isDone, ageSeconds, intent }) {
    const journal = `.flintframe-commits/${STRANGER}`
    const lists = { adds: ['new.csv'], removes: ['old.csv'], newFolders: [], oldFolders: [], keptFolders: [] }
    const parts = { [`${journal}.claim`]: { version: 2 }, [`${journal}.begun`]: { version: 2, ...lists, ...intent } }
    const files = { 'old.csv': '1\n', 'new.csv': '2\n', ...parts, ...(isDone && { [`${journal}.done`]: '' }) }
    return place(scratch('out'), files, ageSeconds)
  }

  describe('a file that changes after it was listed', () => {
    const CHANGES = {
      'renamed over': (path) => fs.renameSync(place(dirname(path), { other: '3\n4\n' }) + '/other', path),
      'rewritten at its size': (path) => place(dirname(path), { 'a.csv': '3\n4\n' }),
      'rewritten longer': (path) => place(dirname(path), { 'a.csv': '3\n4\n5\n' }),
      'cut short': (path) => fs.truncateSync(path, 2),
    }
    for (const [name, change] of Object.entries(CHANGES)) {
      it(`is refused when ${name}`, () => {
        const path = join(place(scratch('in'), { 'a.csv': '1\n2\n' }, 60), 'a.csv')
        const readers = [frameAt(path), spark.sparkContext.textFile(path)]
        change(path)
        for (const reader of readers)
          assert.throws(() => reader.collect(), /FILE_NOT_EXIST.*a\.csv: it has been replaced/)
      })
    }

    it('is read as it was when it has only been appended to', () => {
      const folder = place(scratch('in'), { 'a.csv': '1\n2\n' }, 60)
      const frame = frameAt(folder)
      fs.appendFileSync(join(folder, 'a.csv'), '3\n')
      assert.deepEqual(numbersOf(frame), [1, 2])
    })
  })

  describe("another's commit", () => {
    for (const [isDone, expected] of [
      [false, 'old.csv'],
      [true, 'new.csv'],
    ]) {
      it(`is read around while it may live, and then rolled ${isDone ? 'forward' : 'back'}`, () => {
        const [slow, dead] = [0, 60].map((ageSeconds) => interrupted({ isDone, ageSeconds }))
        for (const folder of [slow, dead]) assert.deepEqual(numbersAt(folder), [isDone ? 2 : 1])
        assert.deepEqual(fs.readdirSync(slow), ['.flintframe-commits', 'new.csv', 'old.csv'])
        assert.deepEqual(fs.readdirSync(dead), [expected])
      })
    }

    it('is read around in a folder that cannot be written', function () {
      if (process.platform === 'win32') this.skip()
      const folder = interrupted({ isDone: true, ageSeconds: 60 })
      fs.chmodSync(dirname(dirname(folder)), 0o755)
      const locked = [folder, join(folder, '.flintframe-commits')]
      for (const path of locked) fs.chmodSync(path, 0o555)
      // Root may write anywhere, so it reads as another user, once it has loaded the code.
      const code = `const spark = require('flintframe').SparkSession.builder.getOrCreate()
        const count = (path) => spark.read.schema('n int').csv(path).count()
        count('LICENSE')
        if (process.getuid() === 0) process.setuid(65534)
        console.log(count(process.argv[1]))`
      const { stdout, stderr } = spawnSync(process.execPath, ['-e', code, folder], { cwd: ROOT, encoding: 'utf8' })
      for (const path of locked) fs.chmodSync(path, 0o755)
      assert.equal(stdout, '1\n', stderr)
      assert.ok(fs.existsSync(join(folder, 'old.csv')))
    })

    it('keeps writers to its folder waiting, but not its neighbours', () => {
      const folder = interrupted({ isDone: false })
      const session = spark.newSession()
      session.conf.set('flintframe.files.commitTimeoutSeconds', 0)
      const writer = session.range(1).write.mode('append')
      for (const path of [folder, join(folder, 'p=1')])
        assert.throws(() => writer.csv(path), /TASK_WRITE_FAILED.*process 1 is committing to .*commitTimeoutSeconds/)
      writer.csv(`${folder}-beside`)
      assert.deepEqual(fs.readdirSync(folder), ['.flintframe-commits', 'new.csv', 'old.csv'])
    })

    it('deletes nothing outside its folder, whatever its journal says', () => {
      for (const removes of [['../victim'], ['link/victim']]) {
        const folder = interrupted({ isDone: true, ageSeconds: 60, intent: { removes } })
        const outside = place(scratch('outside'), { victim: 'kept' })
        place(dirname(folder), { victim: 'kept' })
        fs.symlinkSync(outside, join(folder, 'link'), 'junction')
        assert.throws(() => write(folder, 3, 'append'), /is damaged|leads out of the folder/)
        for (const home of [outside, dirname(folder)]) assert.ok(fs.existsSync(join(home, 'victim')))
      }
    })

    it('belongs to a dead process once its pid is gone or has been used again', function () {
      if (process.platform !== 'linux') this.skip()
      const { tag, stateOf } = thisThread()
      const [host, pid] = tag.split('-')
      const names = [tag, `${host}-${spawnSync('true').pid}-0`, `${host.slice(0, 8)}0-${pid}-0`, STRANGER]
      assert.deepEqual(names.map(stateOf), ['alive', 'dead', 'dead', 'unknown'])
    })
  })

  describe('a journal of the first format', () => {
    const STAGING = `.flintframe-commits/.flintframe-0-1-${ID}`
    const overwrite = {
      [`${STAGING}/journal.json`]: { version: 1, steps: [{ from: 'new', to: 'out' }] },
      [`${STAGING}/new/b.csv`]: '2\n',
    }

    it('is finished, though its folder had been moved aside', () => {
      const lake = place(scratch('lake'), { ...overwrite, [`${STAGING}/old-0/a.csv`]: '1\n' }, 60)
      fs.utimesSync(join(lake, STAGING), 0, 0)
      assert.deepEqual(numbersAt(join(lake, 'out')), [2])
      assert.deepEqual(fs.readdirSync(lake), ['out'])
    })

    it('gives way to the overwrite that it collided with, and holds up no neighbour', () => {
      const lake = place(scratch('lake'), { ...overwrite, [`${STAGING}/old-0/a.csv`]: '1\n', 'out/c.csv': '3\n' })
      write(join(lake, 'beside'), 4, 'append')
      assert.deepEqual(numbersAt(join(lake, 'beside')), [4])
      fs.utimesSync(join(lake, STAGING), 0, 0)
      assert.deepEqual(numbersAt(join(lake, 'out')), [3])
      assert.deepEqual(fs.readdirSync(lake), ['beside', 'out'])
    })
  })

  describe('an overwrite', () => {
    it('replaces a file by a folder', () => {
      const path = scratch('out', '1\n')
      write(path, 2, 'overwrite')
      assert.deepEqual([numbersAt(path), fs.readdirSync(dirname(path))], [[2], ['out']])
    })

    it('removes a link in its folder, and keeps what it leads to', () => {
      const [folder, outside] = [
        place(scratch('out'), { 'a.csv': '1\n' }),
        place(scratch('outside'), { 'b.csv': '5\n' }),
      ]
      fs.symlinkSync(outside, join(folder, 'p=1'), 'junction')
      const partitioned = spark.sql('SELECT 2 AS n, 1 AS p').write.partitionBy('p').mode('overwrite')
      assert.throws(() => partitioned.csv(folder), /p=1 is a link or a file, where a folder is needed/)
      write(folder, 2, 'overwrite')
      assert.deepEqual([numbersAt(folder), numbersAt(outside)], [[2], [5]])
    })
  })

  it('lists a journal that ends before it is looked at, since its commit may be half listed', () => {
    const store = new DiskStore({ list: () => ['.flintframe-commits'], info: () => undefined }, thisThread())
    assert.deepEqual(
      store.list(['/t'])[0].map(({ path }) => path),
      ['/t/.flintframe-commits'],
    )
  })

  it('lets only one of two writes make a new folder', () => {
    for (const mode of ['errorifexists', 'ignore']) {
      const path = scratch('out')
      const rival = flintframe.F.udf((n) => (fs.mkdirSync(path), fs.writeFileSync(`${path}/a.csv`, '7\n'), n), 'long')
      const save = () => spark.range(0, 1, 1, 1).select(rival('id')).write.mode(mode).csv(path)
      if (mode === 'ignore') save()
      else assert.throws(save, /PATH_ALREADY_EXISTS.*Another job made it/)
      assert.deepEqual([fs.readdirSync(path), fs.readdirSync(dirname(path))], [['a.csv'], ['out']])
    }
  })

  it('streams gzip into an RDD, so that the first lines come before damage further on', () => {
    const lines = Array.from({ length: 400_000 }, (_, i) => `${(i * 7919) % 1_000_003}\n`).join('')
    const path = scratch('a.txt.gz', gzipSync(lines).subarray(0, -1000))
    const rdd = spark.sparkContext.textFile(path)
    assert.deepEqual(rdd.take(2), ['0', '7919'])
    assert.throws(() => rdd.count(), /FAILED_READ_FILE.*a\.txt\.gz: it is cut short/)
  })

  // Never write the fixture again: it stands for what users have on their disks.
  it('opens a pickle file of format version 1', () => {
    const rdd = spark.sparkContext.pickleFile(fileURLToPath(new URL('fixtures/pickle-v1', import.meta.url)))
    assert.deepEqual(rdd.collect(), pickledValues(flintframe))
    assert.deepEqual(rdd.collect().map(String), pickledValues(flintframe).map(String))
  })
})
