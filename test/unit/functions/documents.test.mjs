// The JSON cursor, the variant codec and the XML parser, on input that recorded cases cannot cover.
import assert from 'node:assert/strict'
import fc from 'fast-check'
import { PySparkException } from '../../../dist/data/errors/exceptions.js'
import { BadJson, JsonCursor, attempt } from '../../../dist/data/json/json-cursor.js'
import { VariantVal } from '../../../dist/data/js/variant-val.js'
import { copyJson } from '../../../dist/records/json/copy-json.js'
import { parseXml } from '../../../dist/records/xml/xml-document.js'
import { check, mutation } from '../formats/arbitraries.mjs'

const anyJson = fc.json({ stringUnit: 'grapheme' })
/** Parsed again and printed, so that the spelling of numbers does not count. */
const canonical = (text) => JSON.parse(JSON.stringify(JSON.parse(text)))

describe('the JSON cursor', () => {
  it('accepts and reads what JSON.parse does', () => {
    check(2000, anyJson, fc.option(mutation, { freq: 2 }), (json, damage) => {
      const text = `[${damage ? damage(json) : json}]`
      const cursor = new JsonCursor().load(text)
      const copy = attempt(() => copyJson(cursor, cursor.next()))
      if (copy instanceof BadJson || cursor.position < text.length) assert.throws(() => JSON.parse(text), SyntaxError)
      else if (!copy.includes('Infinity')) assert.deepEqual(canonical(copy), canonical(text))
    })
  })
})

describe('VariantVal', () => {
  it('keeps any JSON', () => {
    check(500, anyJson, (json) => assert.deepEqual(canonical(VariantVal.parseJson(json).toJson()), canonical(json)))
  })

  it('keeps objects and arrays that need wide counts and offsets', () => {
    const wide = Object.fromEntries(Array.from({ length: 300 }, (_, i) => [`key ${i}`, Array(i).fill(i)]))
    assert.deepEqual(JSON.parse(String(VariantVal.parseJson(JSON.stringify(wide)))), wide)
  })

  it('gives plain values without rounding', () => {
    const value = VariantVal.parseJson('{"__proto__": [9007199254740993, 1e0, null]}').toPython()
    assert.deepEqual(value, new Map([['__proto__', [9007199254740993n, 1, null]]]))
  })

  it('reads damaged bytes, or fails with a class', () => {
    check(1000, anyJson, mutation, fc.boolean(), (json, damage, inValue) => {
      const { value, metadata } = VariantVal.parseJson(json)
      try {
        new VariantVal(inValue ? damage(value) : value, inValue ? metadata : damage(metadata)).toJson()
      } catch (error) {
        assert.ok(error instanceof PySparkException, error)
        assert.equal(error.condition, 'MALFORMED_VARIANT')
      }
    })
  })
})

describe('the XML parser', () => {
  it('expands no entity that a document declares', () => {
    assert.match(parseXml('<!DOCTYPE a [<!ENTITY e "text">]><a>&e;</a>'), /entity/)
  })

  it('refuses deep nesting', () => {
    assert.match(parseXml('<a>'.repeat(5000) + '</a>'.repeat(5000)), /nested more than 1000 deep/)
  })
})
