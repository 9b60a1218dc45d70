import assert from 'node:assert/strict'
import fc from 'fast-check'
import * as T from '../../../dist/data/types/data-types.js'
import { check, mutation } from './arbitraries.mjs'
import { assertFails, assertReadsOrFailsWithClass, read, useScratch, withWarnings, write } from './harness.mjs'

const CLEAN =
  '<?xml version="1.0"?>\n<r>\n<b k="a>b"><s>Zoë</s></b>\n<!-- <b> -->\n<b k="c"><s><![CDATA[</b>]]></s></b>\n</r>'
const ROWS = [
  ['a>b', 'Zoë'],
  ['c', '</b>'],
]
const SCHEMA = T.structType([T.field('_k', T.STRING), T.field('s', T.STRING)])

describe('XML files', () => {
  const scratch = useScratch()
  const load = (content, options, rest) =>
    withWarnings(() => read('xml', scratch('sample.xml', content), { options: { rowTag: 'b', ...options }, ...rest }))

  it('reads back the text that it writes, in any encoding', () => {
    const text = fc.string({ unit: fc.constantFrom(...'aé<>&"\']/b\n\r'), maxLength: 8 }).map((inner) => `.${inner}.`)
    check(
      30,
      fc.array(fc.tuple(text, text), { minLength: 1 }),
      fc.constantFrom('utf-8', 'utf-16be', 'latin1'),
      (rows, encoding) => {
        const [path, options] = [scratch('out'), { rowTag: 'b', encoding }]
        write('xml', path, SCHEMA, [rows], { options })
        assert.deepEqual(read('xml', path, { options }).rows, rows)
      },
    )
  })

  it("gives the clean file's result with a byte-order mark or Windows line endings", () => {
    for (const content of [
      `\ufeff${CLEAN}`,
      Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
      CLEAN.replaceAll('\n', '\r\n'),
    ]) {
      const { rows, warnings } = load(content)
      assert.deepEqual([rows, warnings], [ROWS, []])
    }
  })

  it('streams a line that is longer than the limit of a record', () => {
    const value = '>'.repeat(300)
    const content = `<r>${`<b k="${value}"><!--${value}--><s><![CDATA[${value}]]></s></b>`.repeat(2000)}</r>`
    const { rows } = load(content, {}, { schema: SCHEMA, conf: { 'flintframe.files.maxRecordBytes': '1m' } })
    assert.deepEqual(rows, Array(2000).fill([value, value]))
  })

  it('refuses a file that is cut anywhere after its root opens', () => {
    for (let length = CLEAN.indexOf('<r>') + 1; length < CLEAN.length; length++) {
      assertFails(
        () => load(CLEAN.slice(0, length)),
        'FAILED_READ_FILE.NO_HINT',
        /sample\.xml: it is cut short at line \d/,
      )
    }
  })

  it('warns when rows are passed over', () => {
    assert.match(
      load(CLEAN.replace('</s>', '</t>'), {}, { schema: SCHEMA }).warnings.join(),
      /not well formed at line 3, so the rest/,
    )
    assert.match(load('<b k="1"/>\n<b/>').warnings.join(), /line 2.*second root element/)
    assert.match(load(CLEAN, { rowTag: 'B' }).warnings.join(), /no element named B/)
    assert.match(load('id,name\n').warnings.join(), /is not XML/)
  })

  it('reads a damaged file, or fails with a class', () => {
    check(150, mutation, (mutate) => assertReadsOrFailsWithClass(() => load(mutate(Buffer.from(CLEAN)))))
  })

  it('lets no option write markup', () => {
    for (const options of [{ rootTag: 'a><b' }, { rootTag: 'a b' }, { declaration: '?><x/><?y' }]) {
      const attempt = () => write('xml', scratch('out'), SCHEMA, [ROWS], { options: { rowTag: 'b', ...options } })
      assert.throws(attempt, /rootTag|declaration|cannot be a name/)
    }
  })
})
