import assert from 'node:assert/strict'
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import * as T from '../../../dist/data/types/data-types.js'
import { FLAT_TYPES, check, mutation, plain, structOf, tableOf } from './arbitraries.mjs'
import { assertFails, assertReadsOrFailsWithClass, read, useScratch, withWarnings, write } from './harness.mjs'

const CLEAN = '{"id":1,"name":"Zoë","tags":["a"]}\n{"id":2,"name":"Ann\\n","tags":[]}\n{"id":3}\n'
const RECORDS = CLEAN.trim().split('\n').map(JSON.parse)
const PRETTY = JSON.stringify(RECORDS, null, 2)
const ROWS = RECORDS.map(({ id, name = null, tags = null }) => [id, name, tags])
const splitAt = (size) => ({ 'spark.sql.files.maxPartitionBytes': `${size}` })

const jsonType = fc.letrec((tie) => ({
  type: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...FLAT_TYPES, T.BINARY, T.NULL),
    tie('type').map((type) => T.arrayType(type)),
    tie('type').map((type) => T.mapType(T.STRING, type)),
    fc.array(tie('type'), { minLength: 1, maxLength: 3 }).map(structOf),
  ),
})).type

describe('JSON files', () => {
  const scratch = useScratch()
  const load = (content, options, rest) => {
    const path = scratch(rest?.name ?? 'sample.json', content)
    return withWarnings(() => read('json', path, { options, ...rest }))
  }

  it('reads back what it writes', () => {
    const exact = {
      timestampFormat: "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX",
      timestampNTZFormat: "yyyy-MM-dd'T'HH:mm:ss.SSSSSS",
    }
    const styles = fc.constantFrom(
      {},
      { compression: 'gzip' },
      { encoding: 'utf-16' },
      { ignoreNullFields: false, lineSep: '\x1e' },
    )
    check(80, tableOf(jsonType), styles, ({ schema, batches }, style) => {
      const [path, options] = [scratch('out'), { ...exact, ...style }]
      write('json', path, schema, batches, { options })
      const { rows } = read('json', path, { schema, options: { ...options, mode: 'FAILFAST' } })
      assert.deepEqual(plain(rows), plain(batches.flat()))
    })
  })

  it('gives the same schema and rows for any split size', () => {
    const record = fc.dictionary(
      fc.constantFrom('a', 'b', 'é'),
      fc.oneof(fc.jsonValue({ maxDepth: 0 }), fc.array(fc.integer())),
    )
    const lines = fc.array(
      fc.oneof(
        record.map((value) => JSON.stringify(value)),
        fc.constantFrom('', '{"a":', '[{},{}]'),
      ),
    )
    check(60, lines, fc.constantFrom('\n', '\r\n', '\r'), fc.integer({ min: 5, max: 60 }), (texts, ending, size) => {
      const content = ['{"a":null}', ...texts, ''].join(ending)
      const [whole, split] = [load(content), load(content, {}, { conf: splitAt(size) })]
      assert.deepEqual([split.source.schema, split.rows], [whole.source.schema, whole.rows])
    })
  })

  it('reads a damaged file, or fails with a class', () => {
    check(150, mutation, fc.boolean(), fc.constantFrom({}, { mode: 'FAILFAST' }), (damage, multiLine, mode) => {
      const path = scratch('damaged.json', damage(multiLine ? PRETTY : CLEAN))
      assertReadsOrFailsWithClass(() => read('json', path, { options: { multiLine, ...mode } }))
    })
  })

  const SAVED = {
    'a UTF-8 byte-order mark': (text) => `\ufeff${text}`,
    'UTF-16LE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    'UTF-16BE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
    'Windows line endings': (text) => text.replaceAll('\n', '\r\n'),
    'old Mac line endings': (text) => text.replaceAll('\n', '\r'),
    'blank lines': (text) => `\n${text.replaceAll('\n', '\n \n')}`,
    'no last line ending': (text) => text.trimEnd(),
  }
  for (const [name, save] of Object.entries(SAVED)) {
    it(`gives the clean file's result with ${name}`, () => {
      const results = [
        load(save(CLEAN)),
        load(save(CLEAN), {}, { conf: splitAt(7) }),
        load(gzipSync(save(CLEAN)), {}, { name: 'sample.json.gz' }),
        load(save(PRETTY), { multiLine: true }),
      ]
      for (const { rows, warnings } of results) assert.deepEqual({ rows, warnings }, { rows: ROWS, warnings: [] })
    })
  }

  const AMBIGUOUS = [
    ['a pretty-printed array', PRETTY, {}, /spans several lines.*multiLine: true/],
    ['an array with an element on each line', `[${CLEAN.trim().replaceAll('\n', ',\n')}]`, {}, /multiLine: true/],
    ['lines that are read as one record', CLEAN, { multiLine: true }, /only the first is read.*multiLine: false/],
    ['records with no line ending between them', CLEAN.replaceAll('\n', ''), {}, /several JSON values on a line/],
    [
      'a comment in a file that is one record',
      `\n// notes\n${PRETTY}`,
      { multiLine: true },
      /at line 2.*allowComments/,
    ],
    ['a Windows code page', Buffer.from(CLEAN, 'latin1'), {}, /not UTF-8.*encoding/],
  ]
  for (const [name, content, options, message] of AMBIGUOUS) {
    it(`warns once of ${name}`, () => {
      const { warnings } = load(content, options, { columns: [] })
      assert.equal(warnings.length, 1, warnings.join('\n'))
      assert.match(warnings[0], /sample\.json/)
      assert.match(warnings[0], message)
    })
  }

  it('refuses a last line that is cut short, unless malformed records are expected', () => {
    const content = CLEAN.slice(0, -3)
    const [id, corrupt] = [T.field('id', T.INT), T.field('_corrupt_record', T.STRING)]
    for (const rest of [{}, { conf: splitAt(9) }, { schema: T.structType([id]) }]) {
      assertFails(() => load(content, {}, rest), 'FAILED_READ_FILE.NO_HINT', /sample\.json: it is cut short at line 3/)
    }
    assert.equal(load(content, { mode: 'DROPMALFORMED' }).rows.length, 2)
    assert.equal(load(content, { mode: 'PERMISSIVE' }).rows.length, 3)
    assert.equal(load(content, {}, { schema: T.structType([id, corrupt]) }).rows[2][1], content.split('\n')[2])
  })

  it('names the file and line of what it cannot read', () => {
    const fails = (action, message) => assertFails(action, 'FAILED_READ_FILE.NO_HINT', message)
    const schema = T.structType([T.field('id', T.INT)])
    fails(() => load(PRETTY.slice(0, 30), { multiLine: true }), /sample\.json: it is cut short at line 4/)
    fails(() => load(`${CLEAN}{"a":${'['.repeat(100_000)}\n`), /line 4 .*nested more than 1000 deep/)
    fails(
      () => load(`${CLEAN}{"id":"x"}\n`, { mode: 'FAILFAST' }, { schema, conf: splitAt(9) }),
      /line 4 .*"x" is not int/,
    )
    fails(
      () => load(PRETTY, { multiLine: true }, { conf: { 'flintframe.files.maxRecordBytes': '50' } }),
      /longer than 50 bytes/,
    )
  })
})
