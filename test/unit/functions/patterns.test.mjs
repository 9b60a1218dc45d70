import assert from 'node:assert/strict'
import fc from 'fast-check'
import { PySparkException, SparkSession } from 'flintframe'
import { DOUBLE, INT, STRING } from '../../../dist/data/types/data-types.js'
import { JavaPattern } from '../../../dist/functions/regex/java-pattern.js'
import { parseDecimalPattern, writeDecimalPattern } from '../../../dist/functions/string/decimal-format.js'
import { parseTemplate, templateReader, writeTemplate } from '../../../dist/functions/string/number-template.js'
import { compilePrintf } from '../../../dist/functions/string/printf.js'
import { parseUri } from '../../../dist/functions/url/uri.js'

const SEEDED = { seed: 4, numRuns: 1500 }

/** One of the samples, with a few pieces cut out of it or put into it. */
function mutated(samples, pieces) {
  const edit = fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom('', ...pieces))
  return fc
    .tuple(fc.constantFrom(...samples), fc.array(edit, { maxLength: 4 }))
    .map(([sample, edits]) =>
      edits.reduce(
        (text, [at, cut, piece]) => [...text].toSpliced(at % (text.length + 1), cut, piece).join(''),
        sample,
      ),
    )
}

function checkResultOrClassedError(texts, run) {
  let results = 0
  const property = fc.property(texts, (text) => {
    try {
      run(text)
      results++
    } catch (error) {
      assert.ok(error instanceof PySparkException, error)
      // Our own translation must always be a valid JavaScript pattern.
      assert.doesNotMatch(error.message, /too large/)
    }
  })
  fc.assert(property, SEEDED)
  assert.ok(results > SEEDED.numRuns / 10, `only ${results} texts gave a result`)
}

describe('a mutated pattern gives a result or a classed error', () => {
  it('for regular expressions', () => {
    const samples = [
      '(?i)(?<w>[a-c&&[^b]]+)\\s*+\\k<w>',
      '^(?:\\d{1,3}\\.){2}(a|b)?\\1$',
      '(?x) \\Q.*\\E (?<=a|bc) \\p{Lu} # note',
      '(?>\\w+?)\\b[^\\]\\x{1F600}-]',
    ]
    checkResultOrClassedError(
      mutated(samples, [...'()[]{}\\|?*+^$&-<>=!#@;:,019abpPkQEux 😀', '(?', '&&']),
      (pattern) => new JavaPattern(pattern).split('aa 1.2.bcÉ😀\n', -1),
    )
  })

  it('for replacements', () => {
    const pattern = new JavaPattern('(?<x>a)(b)?')
    checkResultOrClassedError(mutated(['$1-$2', '${x}\\$'], [...'${}\\019x\n😀']), (replacement) =>
      pattern.replaceAll('ab a', () => pattern.parseReplacement(replacement)),
    )
  })

  it('for the formats of to_number and to_char', () => {
    checkResultOrClassedError(mutated(['S$999,990.00', '99G9D9PR'], [...'09,.$SDG(\\', 'MI', 'PR']), (format) => {
      const template = parseTemplate(format)
      templateReader(template)(writeTemplate(template, -125, 1))
    })
  })

  it('for the formats of format_number', () => {
    checkResultOrClassedError(mutated(["'#'#,##0.0#;(#)", '##0.0E0%'], [..."#0,.;'E%¤a"]), (format) => {
      for (const unscaled of [0, 99995]) {
        const shown = { unscaled, scale: 3 }
        assert.match(writeDecimalPattern(parseDecimalPattern(format), true, { shown, exact: () => shown }), /\d/)
      }
    })
  })

  it('for the formats of format_string', () => {
    checkResultOrClassedError(mutated(['%-5s %,d %08.2f', '%3$e %2$#x %<c'], [...'%$.-+ 0(<129sdfgbntX']), (format) =>
      compilePrintf(format, [STRING, INT, DOUBLE])(['a', 65, -0.5]),
    )
  })

  it('for URLs', () => {
    checkResultOrClassedError(mutated(['https://u@[::1]:80/p?q#f', 'a:b'], [...':/?#[]@%.é ']), parseUri)
  })
})

describe('what cannot be done faithfully', () => {
  const refused = (message) => (error) => error.getCondition() === 'NOT_IMPLEMENTED' && message.test(error.message)

  it('is refused in a regular expression', () => {
    for (const pattern of ['\\G', '\\X', '\\p{InGreek}', '\\N{DIGIT ONE}', '(a*)?\\1', '(a)(?i)\\1', '(?<=a?+)b']) {
      assert.throws(() => new JavaPattern(pattern), refused(/regular expression/), pattern)
    }
    const forgetful = new JavaPattern('(?:(a)|b)+')
    assert.throws(() => forgetful.group(forgetful.find('ab'), 1), refused(/group 1/))
    assert.throws(() => new JavaPattern('('.repeat(100_000)), /levels deep/)
  })

  it('is refused where it takes an ICU sort key', () => {
    const spark = SparkSession.builder.getOrCreate()
    const table = "(SELECT s COLLATE UNICODE_CI AS s FROM VALUES ('a'), ('A') t(s))"
    const tests = ['approx_count_distinct(s)', 'approx_count_distinct(array(s))', 'hll_sketch_agg(s)']
    const queries = tests.map((test) => `SELECT ${test} FROM ${table}`)
    for (const query of queries) assert.throws(() => spark.sql(query).collect(), refused(/UNICODE_CI/), query)
  })
})
