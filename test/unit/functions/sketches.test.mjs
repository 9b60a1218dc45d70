// Spark's own bytes are in test/compat/cases/functions/sketches.jsonl. Here is what no recording can show.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import fc from 'fast-check'
import { SparkRuntimeException, SparkSession } from 'flintframe'

describe('sketches', () => {
  let spark
  before(() => (spark = SparkSession.builder.master('local[4]').getOrCreate()))
  after(() => spark.stop())

  it('keep the ranks of a compacted and merged KLL sketch near the true ones', () => {
    const ranks = [0, 0.01, 0.25, 0.5, 0.9, 1]
    const parts = 'SELECT kll_sketch_agg_bigint(id * 7919 % 50000) s FROM range(0, 50000, 1, 5) GROUP BY id % 7'
    const query = `SELECT kll_sketch_get_quantile_bigint(kll_merge_agg_bigint(s), array(${ranks})) FROM (${parts})`
    const [quantiles] = spark.sql(query).first()
    assert.deepEqual([quantiles[0], quantiles.at(-1)], [0, 49999])
    // Compaction is random. This is four times the error that 99% of sketches stay within.
    ranks.forEach((rank, i) => assert.ok(Math.abs(quantiles[i] / 50000 - rank) < 0.05, `${rank}: ${quantiles[i]}`))
  })

  for (const [build, read] of [
    ['hll_sketch_agg(id, 5)', 'hll_sketch_estimate(hll_union(:s, :s))'],
    ['hll_sketch_agg(id % 20)', 'hll_sketch_estimate(hll_union(:s, :s))'],
    ['theta_sketch_agg(id, 4)', 'theta_sketch_estimate(theta_union(:s, :s))'],
    ['tuple_sketch_agg_double(id, 1, 4)', 'tuple_sketch_summary_double(tuple_intersection_double(:s, :s))'],
    ['kll_sketch_agg_float(float(id), 8)', 'kll_sketch_get_quantile_float(kll_sketch_merge_float(:s, :s), 0.5)'],
    ['approx_top_k_accumulate(id % 5).sketch', "approx_top_k_estimate(struct(:s, 9, 0L, 'item BIGINT NOT NULL'))"],
  ]) {
    it(`answer damaged bytes of ${build} with a result or a classed error`, () => {
      const [bytes] = spark.sql(`SELECT ${build} FROM range(100)`).first()
      const damage = [fc.nat(Math.min(47, bytes.length - 1)), fc.nat(255), fc.nat(3 * bytes.length)]
      const survives = (position, byte, length) => {
        try {
          spark.sql(`SELECT ${read}`, { s: bytes.with(position, byte).slice(0, length) }).collect()
        } catch (error) {
          assert.ok(error instanceof SparkRuntimeException, error.stack)
          assert.match(error.getCondition(), /INVALID_INPUT_SKETCH_BUFFER/)
        }
      }
      fc.assert(fc.property(...damage, survives), { seed: 1, numRuns: 100 })
    })
  }

  it('are not loaded until one is used', () => {
    const script = `require('flintframe').SparkSession.builder.getOrCreate().sql('SELECT abs(1)').collect()
      console.log(Object.keys(require.cache).some((file) => file.includes('hll-curves')))`
    assert.equal(execFileSync(process.execPath, ['-e', script], { encoding: 'utf8' }).trim(), 'false')
  })
})
