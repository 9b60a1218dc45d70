import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { assertAsRecorded, readCases, titleOf } from './case-files.mjs'

const failure = (name, condition) => ({ error: { class: name, condition }, cause: new Error(condition) })
const expecting = (name, condition) => ({ expect: { error: { class: name, condition } } })

describe('the recorded cases', () => {
  const cases = [...readCases()]

  it('give every error a class, and say whether it has a condition', () => {
    const isLoose = ({ error }) => error && !(error.class && 'condition' in error)
    assert.deepEqual(cases.filter(({ testCase }) => isLoose(testCase.expect)).map(titleOf), [])
  })

  it('differ only in ways that docs/differences.md lists', () => {
    const page = readFileSync(new URL('../../docs/differences.md', import.meta.url), 'utf8').replace(/\s+/g, ' ')
    const unlisted = cases.flatMap(({ file, line, testCase: { differs, differsOnSpill } }) =>
      [differs, differsOnSpill]
        .filter((words) => words && !page.includes(words))
        .map((words) => `${file}:${line} ${words}`),
    )
    assert.deepEqual(unlisted, [])
  })
})

describe('the comparison with a recorded answer', () => {
  const [ordered, reversed, other] = [['1', '2'], ['2', '1'], ['3']].map((rows) => ({
    rows: rows.map((text) => [text]),
  }))

  it('takes no other class or condition', () => {
    const legacy = expecting('AnalysisException', '_LEGACY_ERROR_TEMP_1')
    assertAsRecorded(failure('AnalysisException', '_LEGACY_ERROR_TEMP_1'), legacy)
    assert.throws(() => assertAsRecorded(failure('AnalysisException', '_LEGACY_ERROR_TEMP_2'), legacy))
    assert.throws(() => assertAsRecorded(failure('ParseException', '_LEGACY_ERROR_TEMP_1'), legacy))
    assert.throws(() => assertAsRecorded(ordered, legacy))
  })

  it('holds an error without a condition to its class', () => {
    assertAsRecorded(failure('PySparkIndexError', 'INDEX_OUT_OF_RANGE'), expecting('IndexError', null))
    const bare = expecting('SparkException', null)
    assert.throws(() => assertAsRecorded(failure('PySparkNotImplementedError', 'NOT_IMPLEMENTED'), bare))
    assert.throws(() => assertAsRecorded(failure('SparkException', 'INTERNAL_ERROR'), bare))
  })

  it('fails a known difference that matches, or that meets a fault of ours', () => {
    const known = { expect: ordered, differs: 'a reason' }
    assertAsRecorded(other, known)
    assert.throws(() => assertAsRecorded(ordered, known), /Remove its `differs`/)
    assert.throws(() => assertAsRecorded(failure('SparkException', 'INTERNAL_ERROR'), known), /INTERNAL_ERROR/)
  })

  it('holds a known difference of order to the same rows', () => {
    const known = { expect: ordered, differs: 'a reason', anyOrder: true }
    assertAsRecorded(reversed, known)
    assert.throws(() => assertAsRecorded(ordered, known), /Remove its `differs`/)
    assert.throws(() => assertAsRecorded(other, known))
  })
})
