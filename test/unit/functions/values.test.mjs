import assert from 'node:assert/strict'
import fc from 'fast-check'
import { divideRounded, fitDecimal, formatDecimal, parseDecimal } from '../../../dist/data/values/decimal-math.js'
import { toLong } from '../../../dist/data/values/long.js'
import { arrayType, DOUBLE, field, STRING, structType } from '../../../dist/data/types/data-types.js'
import { javaDoubleText, javaFloatText } from '../../../dist/semantics/casts/float-text.js'
import { comparatorOf, compareStrings, keyOf } from '../../../dist/semantics/ordering/comparators.js'

const check = (...property) => fc.assert(fc.property(...property), { seed: 42, numRuns: 1000 })
const integers = fc.oneof(
  fc.bigInt(-99n, 99n),
  fc.bigInt(-(2n ** 54n), 2n ** 54n),
  fc.bigInt(-(10n ** 38n), 10n ** 38n),
)
const abs = (value) => (value < 0n ? -value : value)

describe('decimal arithmetic', () => {
  it('rounds a quotient to the nearest integer, and a tie away from zero', () => {
    check(integers, integers.filter(Boolean), (a, b) => {
      const size = (2n * abs(a) + abs(b)) / (2n * abs(b))
      assert.equal(divideRounded(toLong(a), toLong(b)), toLong(a < 0n === b < 0n ? size : -size))
    })
  })

  it('reads back what it prints', () => {
    check(integers.map(toLong), fc.nat(38), (unscaled, scale) => {
      assert.deepEqual(parseDecimal(formatDecimal(unscaled, scale)), { unscaled, scale })
    })
  })

  it('settles a vast exponent without expanding it', () => {
    assert.equal(fitDecimal(parseDecimal('9e-2000000000'), 10, 2), 0)
    assert.equal(fitDecimal(parseDecimal('9e2000000000'), 10, 2), undefined)
  })
})

describe('the text of floating-point numbers', () => {
  it('reads back as the same double', () => {
    check(fc.double(), (value) => assert.equal(Number(javaDoubleText(value)), value))
  })

  it('reads back as the same float', () => {
    check(fc.float(), (value) => assert.equal(Math.fround(Number(javaFloatText(value))), value))
  })
})

describe('ordering', () => {
  it('sorts strings as their UTF-8 bytes', () => {
    const text = fc.string({ unit: fc.constantFrom('a', 'é', '\ud7ff', '\ue000', '\uffff', '😀', '𐀀'), maxLength: 3 })
    check(text, text, (a, b) => assert.equal(Math.sign(compareStrings(a, b)), Buffer.from(a).compare(Buffer.from(b))))
  })

  it('gives nested values one key exactly when they compare as equal', () => {
    const type = structType([field('texts', arrayType(STRING)), field('number', DOUBLE)])
    const [compare, key] = [comparatorOf(type), keyOf(type)]
    const texts = fc.array(fc.constantFrom('', '~', ',', '0:', '0:,0:', null), { maxLength: 2 })
    const value = fc.tuple(texts, fc.constantFrom(0, -0, NaN, null))
    check(value, value, (a, b) => assert.equal(key(a) === key(b), compare(a, b) === 0))
  })
})
