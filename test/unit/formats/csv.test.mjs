import assert from 'node:assert/strict'
import { deflateSync, gzipSync } from 'node:zlib'
import { parse } from 'csv-parse/sync'
import fc from 'fast-check'
import * as T from '../../../dist/data/types/data-types.js'
import { csvOptionsOf } from '../../../dist/formats/csv/csv-options.js'
import { ABSENT, Tokenizer } from '../../../dist/formats/csv/csv-tokenizer.js'
import { FormatOptions } from '../../../dist/records/format-options.js'
import { plainDate, plainFraction, plainInteger } from '../../../dist/formats/values/parse-bytes.js'
import { textParser } from '../../../dist/records/parse-field.js'
import { FLAT_TYPES, check, mutation, structOf, tableOf } from './arbitraries.mjs'
import { assertFails, assertReadsOrFailsWithClass, read, useScratch, withWarnings, write } from './harness.mjs'

const textOf = (characters, maxLength = 12) =>
  fc.string({ unit: fc.constantFrom(...characters), maxLength, size: 'max' })
const splitAt = (size) => ({ 'spark.sql.files.maxPartitionBytes': `${size}` })

/** Each record twice: from the spans of the fast path, and from `splitRecord`. */
function tokenize(text, options) {
  const tokenizer = new Tokenizer(csvOptionsOf(new FormatOptions(options, {}), 'read').dialect)
  tokenizer.select([...Array(64).keys()], true)
  tokenizer.load(Buffer.from(text))
  const records = []
  while (tokenizer.next(Infinity, true)) {
    const { bytes, spans, stride, fieldCounts } = tokenizer
    for (let row = 0; row < tokenizer.count; row++) {
      const fieldAt = (at) => (spans[at] === ABSENT ? null : bytes.toString('utf8', spans[at], spans[at + 1]))
      const fast = Array.from({ length: fieldCounts[row] }, (_, i) => fieldAt(row * stride + 2 * i))
      records.push({ fast, slow: tokenizer.fieldsOf(row) })
    }
  }
  return records
}

describe('CSV', () => {
  const scratch = useScratch()

  it('splits well-formed records as csv-parse does', () => {
    const dialects = fc.record({
      sep: fc.constantFrom(',', '\t', '::', '§'),
      escape: fc.constantFrom('"', '\\'),
      multiline: fc.boolean(),
    })
    const field = fc.tuple(textOf('ab é,\t"\\\n'), fc.boolean())
    const records = fc.array(fc.array(field, { minLength: 1, maxLength: 5 }))
    check(500, dialects, records, fc.constantFrom('\n', '\r\n', '\r'), ({ sep, escape, multiline }, rows, ending) => {
      const spell = ([raw, quoted]) => {
        const text = multiline ? raw : raw.replaceAll('\n', '')
        const escaped = [...text].map((c) => (c === '"' || c === escape ? escape + c : c)).join('')
        return quoted || /["\n]/.test(text) || text.includes(sep) ? `"${escaped}"` : text
      }
      const lineEnd = multiline ? '\n' : ending
      const text = rows.map((fields) => ['k', ...fields.map(spell)].join(sep) + lineEnd).join('')
      const found = tokenize(text, { sep, escape, multiline: `${multiline}` }).map(({ fast }) =>
        fast.map((value) => value ?? ''),
      )
      assert.deepEqual(
        found,
        parse(text, { delimiter: sep, escape, record_delimiter: lineEnd, relax_column_count: true }),
      )
    })
  })

  it('splits any text on the fast path as on the plain one', () => {
    const flag = fc.constantFrom('true', 'false')
    const options = fc.record(
      {
        sep: fc.constantFrom(',', ' ', ',a'),
        escape: fc.constantFrom('"', '\\', ''),
        chartoescapequoteescaping: fc.constantFrom('a', '"'),
        linesep: fc.constantFrom('\n', '\r\n', '#'),
        comment: fc.constant('#'),
        multiline: flag,
        ignoreleadingwhitespace: flag,
        ignoretrailingwhitespace: flag,
      },
      { requiredKeys: [] },
    )
    check(3000, textOf('"""\\,, a\n\r#', 30), options, (text, chosen) => {
      for (const { fast, slow } of tokenize(text, chosen)) assert.deepEqual(fast, slow)
    })
  })

  it('reads numbers and dates from bytes as it does from text', () => {
    const options = new FormatOptions({}, {})
    const parsers = [
      [plainInteger, T.LONG],
      [plainDate, T.DATE],
      [(...span) => plainFraction(...span, -1), T.DOUBLE],
      [(...span) => plainFraction(...span, 3), T.decimalType(38, 3)],
    ].map(([fast, type]) => [fast, textParser(type, options)])
    const texts = fc.oneof(
      textOf('0123456789.-', 18),
      fc.stringMatching(/^-?\d{1,9}\.\d{1,8}$/),
      fc.stringMatching(/^\d{4}-[01]\d-[0-3]\d$/),
    )
    check(5000, texts, (text) => {
      for (const [fast, slow] of parsers) {
        const value = fast(Buffer.from(`${text}7`), 0, text.length)
        if (!Number.isNaN(value)) assert.equal(value, slow(text))
      }
    })
  })

  it('reads back what it wrote', () => {
    const lossless = {
      multiLine: true,
      header: true,
      nullValue: 'NULL',
      ignoreLeadingWhiteSpace: false,
      ignoreTrailingWhiteSpace: false,
      timestampFormat: "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX",
      timestampNTZFormat: "yyyy-MM-dd'T'HH:mm:ss.SSSSSS",
    }
    const styles = fc.record({
      sep: fc.constantFrom(',', '.', '\t', 'ab'),
      escape: fc.constantFrom('\\', '"'),
      quoteAll: fc.boolean(),
      compression: fc.constantFrom('none', 'gzip', 'deflate'),
      encoding: fc.constantFrom('utf-8', 'utf-16', 'utf-32le'),
    })
    check(150, tableOf(fc.constantFrom(...FLAT_TYPES, T.STRING, T.STRING)), styles, ({ schema, batches }, style) => {
      const path = scratch('out')
      const options = { ...lossless, ...style }
      write('csv', path, schema, batches, { options })
      assert.deepEqual(
        withWarnings(() => read('csv', path, { schema, options: { ...options, mode: 'FAILFAST' } })).rows,
        batches.flat(),
      )
    })
  })

  it('gives the same rows for any split size', () => {
    const options = fc.record(
      {
        header: fc.boolean(),
        comment: fc.constant('#'),
        skipRows: fc.nat(2),
        lineSep: fc.constantFrom('\r\n', ',,', '#a'),
        mode: fc.constant('PERMISSIVE'),
      },
      { requiredKeys: ['mode'] },
    )
    const schema = structOf([T.STRING, T.STRING])
    check(
      250,
      textOf('aé,,"# \n\n\r', 40),
      fc.boolean(),
      options,
      fc.integer({ min: 1, max: 12 }),
      (text, marked, chosen, size) => {
        const path = scratch('a.csv', (marked ? '\ufeff' : '') + text)
        withWarnings(() => {
          assert.deepEqual(
            read('csv', path, { schema, options: chosen, conf: splitAt(size) }).rows,
            read('csv', path, { schema, options: chosen }).rows,
          )
          const lines = chosen.lineSep ? { lineSep: chosen.lineSep } : {}
          const expected = text.split(chosen.lineSep ?? /\r\n|\n|\r/)
          if (expected.at(-1) === '') expected.pop()
          assert.deepEqual(read('text', path, { options: lines, conf: splitAt(size) }).rows.flat(), expected)
        })
      },
    )
  })

  it('joins records and lines that cross the blocks in which a file is read', () => {
    const cells = Array.from(
      { length: 3000 },
      (_, i) => (i % 1000 === 500 ? 'long é'.repeat(300_000) : `é${i}`.repeat(i % 90)) + '.',
    )
    const schema = structOf([T.INT, T.STRING])
    for (const ending of ['\n', '\r\n', '\r']) {
      const text = cells.map((cell, i) => `${i},${cell}${ending}`).join('')
      const same = ({ rows }) =>
        assert.ok(rows.length === cells.length && rows.every(([n, cell], i) => n === i && cell === cells[i]))
      same(read('csv', scratch('a.csv', text), { schema, conf: splitAt(700_001) }))
      same(read('csv', scratch('a.csv.gz', gzipSync(text, { level: 1 })), { schema }))
    }
    const broken = cells.map((cell) => cell.replaceAll(' ', '\n'))
    const path = scratch('a.csv', broken.map((cell, i) => `${i},"${cell}"\n`).join(''))
    assert.ok(
      read('csv', path, { schema, options: { multiLine: true } }).rows.every(
        ([n, cell], i) => n === i && cell === broken[i],
      ),
    )
  })

  it('ends in rows or a classed error however a file is damaged', () => {
    const text = Buffer.from('id,name,day\n1,"a, b",2020-01-01\n2,"c\\"d",2020-01-02\n3,é,\n'.repeat(3))
    const files = [
      ['a.csv', text],
      ['a.csv.gz', gzipSync(text)],
      ['a.csv.deflate', deflateSync(text)],
      ['a.csv', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ]
    const options = fc.record({
      header: fc.boolean(),
      inferSchema: fc.boolean(),
      multiLine: fc.boolean(),
      mode: fc.constantFrom('PERMISSIVE', 'FAILFAST'),
    })
    check(400, fc.constantFrom(...files), mutation, options, ([name, bytes], damage, chosen) => {
      assertReadsOrFailsWithClass(() => read('csv', scratch(name, damage(bytes)), { options: chosen }))
    })
  })

  it('names the line and the value that FAILFAST refuses, in any split', () => {
    const path = scratch('a.csv', 'n\r\n1\r\n\r\n2\r\n3\r\nfour\r\n5\r\n')
    for (const size of [1, 5, 100]) {
      const attempt = () =>
        read('csv', path, {
          schema: structOf([T.INT]),
          options: { header: true, mode: 'FAILFAST' },
          conf: splitAt(size),
        })
      assertFails(
        attempt,
        'FAILED_READ_FILE.NO_HINT',
        /a\.csv: line 6 is malformed: "four" in the column c0 is not int/,
      )
    }
  })

  it('stops at a record past the limit', () => {
    const conf = { 'flintframe.files.maxRecordBytes': '100k' }
    const long = scratch('long.csv', `a\n${'x'.repeat(2_000_000)}\nb\n`)
    assertFails(
      () => read('text', long, { conf }),
      'FAILED_READ_FILE.NO_HINT',
      /long\.csv: the record at byte 2 is longer than 102400 bytes/,
    )
    const open = scratch('open.csv', `a\n"${'x\n'.repeat(1_000_000)}`)
    assertFails(
      () => read('csv', open, { conf, options: { multiLine: true } }),
      'FAILED_READ_FILE.NO_HINT',
      /open\.csv: the record at line 2 is longer/,
    )
  })

  it('reads gzip members in turn, and refuses a file that is cut short', () => {
    const whole = Buffer.concat([gzipSync('a\nb'), gzipSync('c\n'), Buffer.alloc(9)])
    assert.deepEqual(read('text', scratch('a.gz', whole)).rows, [['a'], ['bc']])
    const cut = scratch('cut.csv.gz', gzipSync('a,b\n1,2\n').subarray(0, -5))
    assertFails(() => read('csv', cut), 'FAILED_READ_FILE.NO_HINT', /cut\.csv\.gz: it is cut short at byte 23/)
    assertFails(() => read('csv', scratch('a.csv.bz2', 'BZh')), 'NOT_IMPLEMENTED', /bzip2/)
  })

  it('keeps text from running as a formula when asked, and leaves numbers alone', () => {
    const schema = T.structType([T.field('=name', T.STRING), T.field('n', T.INT)])
    const rows = ['=1+1', ' +1', '-1,2', '@x', 'a=b'].map((text) => [text, -1])
    const linesWith = (options) => {
      const path = scratch('out')
      write('csv', path, schema, [rows], { options: { header: true, ...options } })
      return read('text', path).rows.flat()
    }
    assert.deepEqual(linesWith({ escapeFormulas: true }), [
      "'=name,n",
      "'=1+1,-1",
      "'+1,-1",
      `"'-1,2",-1`,
      "'@x,-1",
      'a=b,-1',
    ])
    assert.equal(linesWith({})[1], '=1+1,-1')
  })
})
