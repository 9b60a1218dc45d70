import assert from 'node:assert/strict'
import { gzipSync } from 'node:zlib'
import * as T from '../../../dist/data/types/data-types.js'
import { assertFails, read, useScratch, withWarnings } from './harness.mjs'

const CLEAN = 'id,name,price\n1,Zoë,1.5\n2,"Ann, Bo",20\n3,Cy,0.25\n'
const ROWS = [
  [1, 'Zoë', 1.5],
  [2, 'Ann, Bo', 20],
  [3, 'Cy', 0.25],
]
const utf16 = (text) => Buffer.from(text, 'utf16le')

describe('CSV files as people save them', () => {
  const scratch = useScratch()
  const load = (content, options, rest) => {
    const path = scratch(rest?.name ?? 'sample.csv', content)
    return withWarnings(() => read('csv', path, { options: { header: true, inferSchema: true, ...options }, ...rest }))
  }

  const MARKED = {
    'a UTF-8 byte-order mark': `\ufeff${CLEAN}`,
    'a mark before a quoted name': `\ufeff${CLEAN.replace('id', '"id"')}`,
    'UTF-16LE': utf16(`\ufeff${CLEAN}`),
    'UTF-16BE': utf16(`\ufeff${CLEAN}`).swap16(),
    'Windows line endings': CLEAN.replaceAll('\n', '\r\n'),
    'old Mac line endings': CLEAN.replaceAll('\n', '\r'),
    'mixed line endings': CLEAN.replace('1.5\n', '1.5\r\n'),
    'blank lines': `\n${CLEAN.replaceAll('\n', '\n\n')}`,
    'no last line ending': CLEAN.trimEnd(),
  }
  for (const [name, content] of Object.entries(MARKED)) {
    it(`gives the clean file's result with ${name}`, () => {
      const results = [
        load(content),
        load(content, { multiLine: true }),
        load(content, {}, { conf: { 'spark.sql.files.maxPartitionBytes': '5' } }),
        load(gzipSync(content), {}, { name: 'sample.csv.gz' }),
      ]
      for (const { names, rows, warnings } of results) {
        assert.deepEqual({ names, rows, warnings }, { names: ['id', 'name', 'price'], rows: ROWS, warnings: [] })
      }
    })
  }

  const semicolons = 'id;name;price\n1;Zoë;1.5\n2;Ann, Bo;20\n3;Cy;0.25\n'
  const AMBIGUOUS = [
    [
      'a Windows code page',
      Buffer.from(CLEAN, 'latin1'),
      /not UTF-8.*encoding: 'windows-1252'/,
      { encoding: 'windows-1252' },
    ],
    ['UTF-16 without a mark', utf16(CLEAN), /UTF-16.*encoding: 'utf-16le'/, { encoding: 'utf-16le' }],
    ['semicolons', semicolons, /semicolons.*sep: ';'/, { sep: ';' }],
    ['tabs', semicolons.replaceAll(';', '\t'), /tabs.*sep: '\\t'/, { sep: '\t' }],
    ["Excel's sep line", `sep=;\n${semicolons}`, /sep: ';', skipRows: 1/, { sep: ';', skipRows: 1 }],
    ['a title', `Prices\nMay 2024\n\n${CLEAN}`, /2 lines of title.*skipRows: 2/, { skipRows: 2 }],
    [
      'spaces after commas',
      CLEAN.replace(/,(?! )/g, ', '),
      /space after.*ignoreLeadingWhiteSpace/,
      { ignoreLeadingWhiteSpace: true },
    ],
    ['a title padded with commas', `Prices,,\n${CLEAN}`, /a line of title.*skipRows: 1/, { skipRows: 1 }],
  ]
  for (const [name, content, warning, fix] of AMBIGUOUS) {
    it(`warns once of ${name}, and names the option that reads it`, () => {
      const { warnings } = load(content)
      assert.equal(warnings.length, 1, warnings.join('\n'))
      assert.match(warnings[0], /sample\.csv/)
      assert.match(warnings[0], warning)
      const fixed = load(content, fix)
      assert.deepEqual([fixed.rows, fixed.warnings], [ROWS, []])
    })
  }

  it('warns of doubled quotes and of line breaks in a cell, however far down they are', () => {
    const filler = 'id,name\n' + '1,x\n'.repeat(50_000)
    const cases = [
      ['2,"say ""hi"", Bo"\n', /doubled quotes.*escape: '"'/, { escape: '"' }, 'say "hi", Bo'],
      ['2,"two\nlines"\n', /line break.*multiLine: true/, { multiLine: true }, 'two\nlines'],
    ]
    for (const [record, warning, fix, value] of cases) {
      const { warnings } = load(filler + record, {}, { conf: { 'spark.sql.files.maxPartitionBytes': '50k' } })
      assert.equal(warnings.length, 1, warnings.join('\n'))
      assert.match(warnings[0], warning)
      const fixed = load(filler + record, fix)
      assert.deepEqual([fixed.rows.at(-1), fixed.warnings], [[2, value], []])
    }
  })

  it('warns of a record whose last fields are dropped, unless a mode was chosen', () => {
    const content = `${CLEAN}4,Di, Ed,7\n`
    assert.match(load(content).warnings.join(), /more than 3 fields.*FAILFAST/)
    assert.deepEqual(load(content, { mode: 'PERMISSIVE' }).warnings, [])
  })

  it('refuses a file that ends inside a quoted field, unless a mode was chosen', () => {
    const content = CLEAN.slice(0, CLEAN.indexOf('Bo'))
    const schema = T.structType(['id', 'name', 'price'].map((name) => T.field(name, T.STRING)))
    for (const multiLine of [false, true]) {
      for (const rest of [{}, { schema }, { conf: { 'spark.sql.files.maxPartitionBytes': '5' } }]) {
        assertFails(
          () => load(content, { multiLine }, rest),
          'FAILED_READ_FILE.NO_HINT',
          /sample\.csv.*short at line 3/,
        )
      }
      assert.equal(load(content, { multiLine, mode: 'PERMISSIVE' }).rows.length, 2)
    }
  })

  it("does not take a spreadsheet's last cell for a truncation", () => {
    assert.match(load('id,path\n1,"C:\\a,b\\"').warnings.join(), /escape: '"'/)
    assert.match(load('id,note\n1,"two\n"').warnings.join(), /multiLine: true/)
  })

  it('warns of a last line that has too few fields and no ending', () => {
    const { rows, warnings } = load(`${CLEAN}4,D`)
    assert.deepEqual(rows.at(-1), [4, 'D', null])
    assert.match(warnings.join(), /sample\.csv looks cut short.*2 of 3 fields.*FAILFAST/)
  })

  it('warns of decimal commas', () => {
    const content = 'id;price\n1;1.234,5\n2;0,25\n'
    assert.match(load(content, { sep: ';' }).warnings.join(), /decimal commas in the column price.*locale: 'de-DE'/)
    const schema = T.structType([T.field('id', T.INT), T.field('price', T.decimalType(8, 2))])
    const fixed = load(content, { sep: ';', locale: 'de-DE' }, { schema })
    assert.deepEqual([fixed.rows.map(([, price]) => price), fixed.warnings], [[123450, 25], []])
  })

  it('warns of a file that is not text', () => {
    assert.match(load('PK\x03\x04\x14\0\0').warnings.join(), /not text.*Excel workbook/)
    assert.match(load(gzipSync(CLEAN)).warnings.join(), /gzip.*\.gz/)
  })

  it('warns of a misspelt option, and refuses one of Spark that it lacks', () => {
    assert.match(load(CLEAN, { heder: true }).warnings.join(), /no option heder.*header/)
    assertFails(() => load(CLEAN, { singleVariantColumn: 'v' }), 'NOT_IMPLEMENTED', /singlevariantcolumn/)
  })
})
