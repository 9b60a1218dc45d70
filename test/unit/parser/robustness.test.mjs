import assert from 'node:assert/strict'
import fc from 'fast-check'
import { PySparkException } from '../../../dist/data/errors/exceptions.js'
import { compileFormatter, compileParser } from '../../../dist/semantics/time/datetime-patterns.js'
import { zoneOf } from '../../../dist/semantics/time/zones.js'
import { MAX_CHAIN, MAX_EXPRESSION_HEIGHT, MAX_NESTING } from '../../../dist/planner/parser/token-cursor.js'
import { parseSchema, parseStatement } from '../../../dist/planner/parser/sql-parser.js'
import { readCases } from '../../compat/case-files.mjs'

const parse = (text) => parseStatement(text, { 'spark.sql.session.timeZone': 'UTC' })

/** Samples with some of their pieces dropped, or replaced by pieces of other samples or by any text. */
function mutations(samples, piece) {
  const pieces = samples.map((sample) => sample.match(piece) ?? [''])
  const replacement = fc.oneof(
    fc.constantFrom('', ...new Set(pieces.flat())),
    fc.string({ unit: 'binary-ascii', maxLength: 2 }),
  )
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), replacement), { minLength: 1, maxLength: 3 })
  return fc.tuple(fc.constantFrom(...pieces), edits).map(([original, changes]) => {
    const result = [...original]
    for (const [at, dropped, text] of changes) result.splice(at % (result.length + 1), dropped, text)
    return result.join('')
  })
}

function assertResultOrClassedError(texts, read) {
  const outcome = (text) => {
    try {
      return read(text) !== undefined
    } catch (error) {
      if (!(error instanceof PySparkException)) throw error
      return error.condition !== 'INTERNAL_ERROR'
    }
  }
  fc.assert(fc.property(texts, outcome), { seed: 4, numRuns: 4000 })
}

describe('mutated text gives a result or a classed error', () => {
  const WORDS = /\w+\s*|\S\s*/g

  it('hides credentials in the text that a syntax error quotes', () => {
    for (const option of [
      "password 'hunter2'",
      `'PASSWORD' = "a\\"hunter2"`,
      "url 'jdbc:postgresql:d?password=hunter2&a=b'",
    ]) {
      const attempt = () => parse(`CREATE TABLE t USING jdbc OPTIONS (${option} dbtable 'a')`)
      assert.throws(attempt, { message: /^(?!.*hunter).*\*{7}.* dbtable 'a'/s })
    }
  })

  it('SQL', () => {
    const cases = [...readCases('syntax/grammar'), ...readCases('functions/intervals')]
    assertResultOrClassedError(
      mutations(
        cases.map(({ testCase }) => testCase.sql),
        WORDS,
      ),
      parse,
    )
  })

  it('DDL', () => {
    const samples = [
      "a INT NOT NULL COMMENT 'x', `b c`: ARRAY<MAP<STRING, DECIMAL(10, 2)>>",
      'struct<t: TIME(3), i: INTERVAL DAY TO SECOND, s: VARCHAR(4) COLLATE UTF8_LCASE>',
    ]
    assertResultOrClassedError(mutations(samples, WORDS), parseSchema)
  })

  it('datetime patterns', () => {
    const zone = zoneOf('Europe/Paris')
    const samples = ["yyyy-MM-dd['T'HH:mm:ss.SSS[XXX]]", 'G y DDD MMMM h a VV z O Z', 'EEE QQQ F k K x']
    assertResultOrClassedError(mutations(samples, /./g), (pattern) =>
      compileParser(pattern, 'timestamp', zone)(compileFormatter(pattern, 'timestamp', zone)(1.7e15)),
    )
  })
})

describe('limits on SQL', () => {
  const SHAPES = {
    parentheses: (n) => `SELECT ${'('.repeat(n)}1${')'.repeat(n)}`,
    calls: (n) => `SELECT ${'abs('.repeat(n)}1${')'.repeat(n)}`,
    signs: (n) => `SELECT ${'NOT '.repeat(n)}true`,
    subqueries: (n) => `${'SELECT * FROM ('.repeat(n)}SELECT 1${')'.repeat(n)}`,
    joins: (n) => `FROM ${'('.repeat(n)}t${')'.repeat(n)}`,
    types: (n) => `SELECT CAST(NULL AS ${'ARRAY<'.repeat(n)}INT${'>'.repeat(n)})`,
  }
  const TOO_COMPLEX = { name: 'ParseException', condition: 'FAILED_TO_PARSE_TOO_COMPLEX' }

  for (const [name, shape] of Object.entries(SHAPES)) {
    it(`bounds the nesting of ${name}`, () => {
      assert.equal(parse(shape(MAX_NESTING - 5)).kind, 'Query')
      assert.throws(() => parse(shape(20_000)), TOO_COMPLEX)
    })
  }

  it('bounds chains of operators, but not lists of conditions or values', () => {
    assert.equal(parse(`SELECT 1${' UNION SELECT 1'.repeat(MAX_CHAIN)}`).kind, 'Query')
    assert.throws(() => parse(`SELECT 1${' UNION SELECT 1'.repeat(MAX_CHAIN + 1)}`), TOO_COMPLEX)
    const sum = ' + 1'.repeat(MAX_EXPRESSION_HEIGHT)
    assert.equal(parse(`SELECT 1${sum}`).kind, 'Query')
    assert.throws(() => parse(`SELECT (1${sum}) * 2`), TOO_COMPLEX)
    assert.equal(parse(`SELECT a${' OR a'.repeat(20_000)} OR a IN (1${', 1'.repeat(200_000)})`).kind, 'Query')
  })
})
