import assert from 'node:assert/strict'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import fc from 'fast-check'
import { assertDataFrameEqual } from 'flintframe/testing'
import { deferredVector, takeLater } from '../../../dist/data/vectors/deferred-vector.js'
import { takeVector } from '../../../dist/data/vectors/vector-kernels.js'
import { INT, LONG, decimalType } from '../../../dist/data/types/data-types.js'
import { valuesOf } from '../../../dist/data/vectors/vector.js'
import { vectorOf } from '../../../dist/data/vectors/vector-from-values.js'
import { useSession } from '../planner/session.mjs'

describe('late materialization', () => {
  const current = useSession()

  it('takes the rows that takeVector does, however many takes are stacked and whenever one is read', () => {
    const takes = fc.array(fc.tuple(fc.array(fc.nat(), { minLength: 1 }), fc.boolean()), { maxLength: 4 })
    const property = fc.property(
      fc.constantFrom(INT, LONG, decimalType(30, 0)),
      fc.array(fc.integer(), { minLength: 1 }),
      takes,
      (type, values, steps) => {
        let plain = vectorOf(type, values)
        let late = plain
        for (const [picks, readsNow] of steps) {
          const rows = Int32Array.from(picks, (pick) => pick % plain.length)
          ;[plain, late] = [takeVector(plain, rows), takeLater(late, rows)]
          if (readsNow) valuesOf(late)
        }
        assert.deepEqual(valuesOf(structuredClone(late)), valuesOf(plain))
      },
    )
    fc.assert(property, { seed: 1 })
  })

  it('loads only the rows that are left', () => {
    const asked = []
    const source = deferredVector(INT, 1000, undefined, (rows) => (asked.push([...rows]), rows))
    assert.deepEqual(valuesOf(takeLater(takeLater(source, Int32Array.of(5, 70, 900)), Int32Array.of(2))), [900])
    assert.deepEqual(asked, [[900]])
  })

  it('gives from Parquet what the same filters and joins give from memory', () => {
    const { spark } = current
    const folder = mkdtempSync(join(tmpdir(), 'flintframe-late-'))
    const rows = spark
      .range(0, 30000, 1, 1)
      .selectExpr(
        'id % 97 AS a',
        'CAST(id % 13 AS INT) AS b',
        'CAST(id % 7 AS STRING) AS s',
        'id % 5 / 2 AS x',
        'nullif(id % 11, 3) AS n',
      )
    const query = (frame) =>
      frame
        .filter("a > 9 AND s <> '3' AND n IS NOT NULL AND a < 90 AND 12 DIV (a - 9) >= 0")
        .join(spark.range(4).toDF('b'), 'b')
    try {
      rows.write.parquet(join(folder, 'rows'))
      assertDataFrameEqual(query(spark.read.parquet(join(folder, 'rows'))), query(rows), { checkRowOrder: true })
    } finally {
      rmSync(folder, { recursive: true })
    }
  })
})
