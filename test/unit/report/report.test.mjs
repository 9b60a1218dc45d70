import assert from 'node:assert/strict'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { SparkSession } from 'flintframe'
import { flowOf } from '../../../dist/report/charts/flow-chart.js'
import { HOSTILE, reportOf } from './scenes.mjs'

const textOf = (html) =>
  html
    .replace(/<style>[^]*?<\/style>|<[^>]*>/g, ' ')
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
    .replace(/\s+/g, ' ')

describe('writeReport', () => {
  const folder = mkdtempSync(join(tmpdir(), 'flintframe-report-'))
  after(() => rmSync(folder, { recursive: true }))
  const htmlOf = (scene) => reportOf(scene, folder).html

  it('says so when there is no job, or nothing to advise', () => {
    assert.match(htmlOf('none'), /No job has run yet/)
    const even = htmlOf('even')
    assert.match(textOf(even), /Nothing stands out.*Rows median 1,000, largest 1,000/)
    assert.doesNotMatch(even, /class="hot"/)
  })

  it('draws the stages, the threads, the partitions and each shuffle, and points at skew', () => {
    const html = htmlOf('four')
    const count = (kind) => html.split(`<figure class="${kind}"`).length - 1
    assert.deepEqual(['graph', 'timeline', 'flow'].map(count), [1, 1, 3])
    assert.match(html, /Worker 1/)
    assert.match(textOf(html), /Skew in stage 0 \. Partition 3 gets 63% of the rows.*common value of \(customer\)/)
    assert.match(html, /<rect class="hot"[^>]*><title>Partition 3: 38,014</)
    for (const [, id] of html.matchAll(/href="#(.*?)"/g)) assert.ok(html.includes(`id="${id}"`), id)
  })

  it('stays small at 2,000 partitions, and marks only the one that is skewed', () => {
    const html = htmlOf('twoThousand')
    assert.ok(html.length < 250_000)
    assert.doesNotMatch(html, /NaN|Infinity|undefined/)
    assert.match(textOf(html), /Empty partitions in stage 2 \. 1,980 of 2,000 partitions get no rows/)
    const [, ...stages] = html.split('<section class="stage')
    assert.match(stages[0], /<rect class="hot"[^>]*><title>Partition 810–819: up to 30,039</)
    // One bar of rows, one of bytes, and one band of the flow.
    assert.deepEqual(
      stages.slice(0, 3).map((stage) => stage.split('<rect class="hot"').length - 1),
      [3, 0, 0],
    )
  })

  it('tells of spill, retries, skipped files and adaptive execution', () => {
    const text = textOf(htmlOf('troubled'))
    assert.match(text, /Spilled [\d.]+ [KM]iB Retries 1 Files skipped 2 /)
    assert.match(text, /Spill in stage 0/)
    assert.match(text, /Partition 1, attempt 1: Error: the first try fails/)
    assert.match(text, /What adaptive execution changed A shuffle's 200 partitions are read as 1/)
  })

  it('keeps names, descriptions and errors as text', () => {
    const html = htmlOf('hostile')
    assert.doesNotMatch(html, /<script|<img|\u202e/)
    const shown = HOSTILE.replace('\u202e', '\ufffd')
    for (const place of [
      `${shown}: job report`,
      `Group: ${shown}`,
      `Tags: ${shown}`,
      `hash of (${shown})`,
      `Error: ${shown}`,
    ])
      assert.ok(textOf(html).includes(place), place)
  })

  it('accounts for every row of a shuffle in its flow', () => {
    const spark = SparkSession.builder.master('local[4]').getOrCreate()
    for (const [sources, targets] of [
      [1, 2],
      [13, 33],
      [70, 1001],
    ]) {
      spark.range(0, 5000, 1, sources).repartition(targets, 'id').collect()
      const flow = flowOf(spark.sparkContext.jobs.at(-1).stages[0].output, sources)
      const total = (bands) => bands.reduce((sum, { rows }) => sum + rows, 0)
      assert.deepEqual([total(flow.sources), total(flow.targets)], [5000, 5000])
      assert.ok(flow.targets.at(-1).label.endsWith(String(targets - 1)))
    }
    spark.stop()
  })

  it('makes missing folders, and names a path that it cannot write', () => {
    const spark = SparkSession.builder.getOrCreate()
    const path = join(folder, 'a', 'b.html')
    assert.equal(spark.writeReport(path), path)
    assert.throws(() => spark.writeReport(join(path, 'c.html')), { condition: 'CANNOT_WRITE_REPORT' })
    spark.stop()
  })
})
