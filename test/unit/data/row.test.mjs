import assert from 'node:assert/strict'
import { inspect } from 'node:util'
import { Decimal, Row, date, double, time, timedelta, timestamp, timestampNtz } from 'flintframe'
import { fromPortable, toPortable } from '../../../dist/data/js/portable-values.js'
import { createRow } from '../../../dist/data/js/row.js'

describe('Row', () => {
  it('is read by name, by position and by destructuring', () => {
    const row = Row({ a: 1, b: 'x' })
    const [first] = row
    assert.deepEqual([row.b, row[1], first, row.length, row.__fields__], ['x', 'x', 1, 2, ['a', 'b']])
    assert.deepEqual({ ...row }, { a: 1, b: 'x' })
    assert.ok(row instanceof Row)
    assert.equal(inspect([row]), "[ Row(a=1, b='x') ]")
  })

  it('takes any column name', () => {
    const names = [
      '__proto__',
      'length',
      'constructor',
      'toString',
      'toJSON',
      'asDict',
      '0',
      '2024',
      '"];throw 1;//',
      '',
    ]
    const values = names.map((_, i) => ({ i }))
    const row = createRow(names, values)
    assert.deepEqual([...row], values)
    assert.deepEqual([row.__proto__, row.length, row['2024']], [{ i: 0 }, { i: 1 }, { i: 7 }])
    assert.deepEqual(new Map(Object.entries(row.asDict())), new Map(names.map((name, i) => [name, { i }])))
    assert.match(String(row), /^Row\(__proto__=\{'i': 0\}, length=/)
  })

  it('keeps both columns of one name', () => {
    const row = createRow(['a', 'a'], [1, 2])
    assert.deepEqual([row.a, row[1]], [1, 2])
    assert.notDeepEqual(row, createRow(['a', 'a'], [1, 3]))
  })

  it('is deeply equal by its names and values alone', () => {
    assert.deepEqual(new Row({ a: double(1) }), Row({ a: 1 }))
    assert.notDeepEqual(Row({ a: 1, b: 2 }), Row({ b: 2, a: 1 }))
  })

  it('turns nested rows into objects on request', () => {
    const row = Row({ a: [Row({ b: 1 })] })
    assert.deepEqual(row.asDict({ recursive: true }), { a: [{ b: 1 }] })
    assert.deepEqual(row.asDict(), { a: [Row({ b: 1 })] })
  })

  it('loses nothing in JSON', () => {
    const row = Row({ n: 2n ** 60n, m: new Map([[1, [Decimal('1.50')]]]), d: date(2024, 2, 29), b: Uint8Array.of(255) })
    assert.equal(JSON.stringify(row), '{"n":"1152921504606846976","m":{"1":["1.50"]},"d":"2024-02-29","b":"/w=="}')
  })
})

describe('value classes', () => {
  it('survive a structured clone in their portable form', () => {
    const values = [
      Row({ a: double(1) }),
      Row(1, 2),
      Decimal('-0.010'),
      double(2),
      date('0001-01-01'),
      time(1, 2, 3, 4),
    ]
    for (const value of [
      ...values,
      timestamp('1969-12-31 23:59:59.999999Z'),
      timestampNtz(1, 2, 3),
      timedelta(-1, 1),
    ]) {
      const copy = fromPortable(structuredClone(toPortable(value)))
      assert.deepEqual(copy, value)
      assert.equal(String(copy), String(value))
    }
  })

  it('do exact decimal arithmetic', () => {
    assert.equal(String(Decimal(0.1).plus('0.20')), '0.30')
    assert.equal(String(Decimal('-1.25').times(2).setScale(0)), '-3')
    assert.ok(new Decimal('1.50').equals('15e-1'))
  })

  it('refuse what does not exist', () => {
    assert.throws(() => date(2023, 2, 29), { condition: 'INVALID_DATE' })
    assert.throws(() => date('2023-02-28 01:00'), { condition: 'INVALID_DATE' })
    assert.throws(() => timestampNtz('2023-02-28 01:00Z'), { condition: 'INVALID_DATE' })
    assert.throws(() => time(24), { condition: 'INVALID_TIME' })
    assert.throws(() => timedelta({ months: 1 }), { condition: 'INVALID_TIMEDELTA' })
    assert.throws(() => Decimal('1,5'), { condition: 'INVALID_DECIMAL' })
  })
})
