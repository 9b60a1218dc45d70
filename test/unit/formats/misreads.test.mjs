// The values of these reads are Spark's (see test/compat/cases/files). Here: what the user is told about them.
import assert from 'node:assert/strict'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { SparkSession } from 'flintframe'
import { useScratch, withWarnings } from './harness.mjs'

describe('warnings of silent misreads', () => {
  const scratch = useScratch()
  let spark
  before(() => (spark = SparkSession.builder.master('local[2]').getOrCreate()))
  after(() => spark.stop())

  function load(format, content, schema, options = {}) {
    const path = scratch(`sample.${format}`, content)
    const reader = spark.read.format(format).options(format === 'xml' ? { rowTag: 'r', ...options } : options)
    const action = () => ({
      rows: (schema ? reader.schema(schema) : reader)
        .load(path)
        .collect()
        .map((row) => [...row]),
    })
    return { path, ...withWarnings(action) }
  }

  function assertOneWarning({ path, warnings }, pattern) {
    assert.equal(warnings.length, 1, warnings.join('\n'))
    assert.ok(warnings[0].startsWith(`flintframe warning: ${path}`), warnings[0])
    assert.match(warnings[0], pattern)
  }

  const FILES = {
    csv: (texts) => texts.map((text, i) => `${i},"${text}"\n`).join(''),
    json: (texts) => texts.map((v, id) => `${JSON.stringify({ id, v })}\n`).join(''),
    xml: (texts) => `<all>${texts.map((text, i) => `<r><id>${i}</id><v>${text}</v></r>`).join('')}</all>`,
  }
  const column = (format, type, texts, options) => load(format, FILES[format](texts), `id int, v ${type}`, options)

  for (const [type, texts, cause] of [
    ['date', ['2024-03-04', '45355'], /serial numbers.*"45355" is read as the year 45355.*date_add/],
    ['timestamp', ['45355', '45355.5'], /serial numbers.*1899-12-30/],
    ['timestamp', ['1709510400000'], /counts since 1970.*timestamp_millis/],
    ['date', ['04/03/2024'], /'dd\/MM\/yyyy' } or { dateFormat: 'MM\/dd\/yyyy'/],
    ['date', ['2024-02-30'], /If they are valid.*dateFormat/],
    ['int', ['1,234'], /thousands separators: in the column v, "1,234" is not int.*decimal type/],
    ['decimal(9, 2)', [...Array(50).fill('1'), '1,5'], /decimal commas.*without its decimal mark.*de-DE/],
    ['double', ['$5.00', '(3)', '12%'], /symbols.*to_number/],
    ['int', ['N/A'], /mark for missing values.*(nullValue: 'N\/A'|mode)/],
    ['boolean', ['yes'], /booleans other than/],
    ['int', ['seven'], /do not fit the schema.*FAILFAST/],
  ]) {
    it(`names the cause of ${texts.at(-1)} as ${type}`, () => {
      for (const format of Object.keys(FILES)) assertOneWarning(column(format, type, texts), cause)
    })
  }

  for (const [type, ...texts] of [
    ['date', '04/03/2024', '25/03/2024'],
    ['date', '3/4/24', '12/25/24'],
    ['date', '04.03.2024', '25.03.2024'],
    ['date', '20240304'],
    ['date', '4-Mar-2024'],
    ['date', 'March 4, 2024', 'May 25, 2024'],
    ['timestamp', '3/25/2024 1:05 PM'],
    ['timestamp', '25/Mar/2024:13:05:09 +0100'],
    ['timestamp_ntz', '2024/03/25 13:05:09,250'],
  ]) {
    it(`gives the one pattern that reads ${texts.join(' and ')}`, () => {
      const result = column('csv', type, texts)
      assertOneWarning(result, /Read it with { \w+: '[^']+' }\.$/)
      const [, option, pattern] = /{ (\w+): '(.+)' }/.exec(result.warnings[0])
      const { rows, warnings } = column('csv', type, texts, { [option]: pattern })
      assert.deepEqual(warnings, [])
      for (const [, value] of rows) assert.equal(value.toISOString().slice(0, 4), '2024')
    })
  }

  it('tells of what only one format misreads', () => {
    assertOneWarning(column('json', 'int', ['12']), /in quotes.*"12" is not int.*cast/)
    assertOneWarning(column('json', 'timestamp', [1709510400000]), /read as seconds.*timestamp_millis/)
    assertOneWarning(column('json', 'date', [45355]), /serial numbers/)
    assertOneWarning(column('json', 'struct<w: array<int>>', [{ w: [1.5] }]), /cannot hold: in the column v\.w/)
    assertOneWarning(load('json', '{"a":1}\n{"A":2}\n'), /"A" is not read into the column a.*caseSensitive/)
    assertOneWarning(load('json', '{"a":1}\n{"a":2,}\n', 'a int'), /malformed lines.*_corrupt_record/)
    assertOneWarning(column('csv', 'int', ['3000000000']), /cannot hold.*bigint/)
    assertOneWarning(column('csv', 'decimal(9, 2)', ['1.5'], { locale: 'de-DE' }), /without the option locale/)
    assertOneWarning(load('csv', 'a,b\n1,2\n3,4 \n', 'a int, b int', { header: true }), /ignoreTrailingWhiteSpace/)
    assertOneWarning(load('csv', 'a,b\n1,2\na,b\n', 'a int, b int', { header: true }), /header again/)
  })

  it('says why inference takes numbers or dates for strings', () => {
    const infer = (...texts) => load('csv', FILES.csv(texts), undefined, { inferSchema: true })
    assertOneWarning(infer('NA', '1', '2.5'), /column _c1 is inferred as a string.*nullValue: 'NA'/)
    assertOneWarning(infer(...Array(500).fill('2024-03-04'), '#VALUE!'), /nullValue: '#VALUE!'/)
    assertOneWarning(infer('1', '2', 'Total'), /row of totals/)
    assertOneWarning(infer('12', '1,234.5'), /thousands separators.*decimal/)
    assertOneWarning(infer('12', '(3.50)', '4-'), /symbols/)
    assertOneWarning(infer('04/03/2024', '25/03/2024'), /dateFormat: 'dd\/MM\/yyyy'/)
    assertOneWarning(load('csv', 'a ,b\n1,2\n', undefined, { header: true }), /"a ".*ignoreTrailingWhiteSpace/)
    assertOneWarning(load('csv', 'a, b, c\n1,"x, y", 2\n', undefined, { header: true }), /ignoreLeadingWhiteSpace/)
    assertOneWarning(load('json', '{"a":1}\n// a note\n'), /malformed lines.*a note.*DROPMALFORMED/)
    for (const texts of [
      ['NA', 'EU', 'AS'],
      ['1', '2', '2b'],
      ['1.2.3', '2.0.10'],
      ['555-1234', '555 9876'],
    ]) {
      assert.deepEqual(infer(...texts).warnings, [])
    }
  })

  it('names the layout that is at fault, and not the values that follow from it', () => {
    const schema = 'id int, name string'
    assertOneWarning(load('csv', 'Name,ID\nAnn,1\n', schema, { header: true }), /id is column 2 .* 1 .*enforceSchema/)
    assertOneWarning(load('csv', 'id,name\n1,Ann\n', schema), /header: true/)
    assertOneWarning(load('csv', 'id;name\n1;Ann\n', schema, { header: true }), /sep: ';'/)
    assertOneWarning(load('json', '{\n"id": 1\n}\n', schema), /multiLine: true/)
  })

  it('is silent on files that are read as they are meant, and where the user expects nulls', () => {
    for (const { warnings } of [
      load('csv', 'x,y\n1,\n', 'id int, day date', { header: true }),
      load('csv', 'b,a\n1,2\n', 'a int, b int', { header: true, enforceSchema: true }),
      column('csv', 'date', ['2024']),
      column('csv', 'date', ['240304'], { dateFormat: 'yyMMdd' }),
      column('csv', 'decimal(12, 2)', ['1,234.50', '12,34,567']),
      column('csv', 'decimal(12, 2)', ['1.234,50'], { locale: 'de-DE' }),
      column('csv', 'int', ['NA'], { nullValue: 'NA' }),
      column('csv', 'int', ['x'], { mode: 'PERMISSIVE' }),
      column('json', 'int', ['', null, 1]),
      column('json', 'timestamp', [1709510400]),
      load('json', '{"a":"x"}\n', 'a int, _corrupt_record string'),
      load('json', '{"E":2,"e":1}\n', 'e int'),
    ]) {
      assert.deepEqual(warnings, [])
    }
  })

  it('warns once for many files and tasks, of what lies far into them', () => {
    const folder = scratch('many')
    mkdirSync(folder)
    const clean = '1,2024-03-04\n'.repeat(60_000)
    for (let i = 0; i < 6; i++) {
      const text = i < 5 ? `id,day\n${clean}2,2${i}/03/2024\n` : 'day,id\n2024-03-04,1\n'
      writeFileSync(join(folder, `${i}.csv`), text)
    }
    const frame = spark.read.csv(folder, { header: true, schema: 'id int, day date' })
    const { warnings } = withWarnings(() => void [1, 2].map(() => frame.selectExpr('max(day)', 'sum(id)').collect()))
    assert.equal(warnings.length, 2, warnings.join('\n'))
    assert.match(
      warnings.sort().join(),
      /[0-4]\.csv has dates .*'dd\/MM\/yyyy'.*5\.csv has its header in another order/,
    )
    assert.match(JSON.stringify(spark.sparkContext.jobs.at(-1)), /"thread":[1-9]/)
  })
})
