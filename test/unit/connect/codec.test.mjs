import assert from 'node:assert/strict'
import * as fc from 'fast-check'
import { fromArrowStream, toArrowStream } from '../../../dist/connect/arrow-stream.js'
import { decode, encode } from '../../../dist/connect/protocol/codec.js'
import { literalMessage, valueOfLiteral } from '../../../dist/connect/translate/translate-literals.js'
import { typeMessage, typeOfMessage } from '../../../dist/connect/translate/translate-types.js'
import { field, structType } from '../../../dist/data/types/data-types.js'
import { rowsOf } from '../../../dist/data/vectors/vector.js'
import { batchOf } from '../../../dist/data/vectors/vector-from-values.js'
import { engineTypes, engineValues } from '../../../dist/testing/value-arbitraries.js'

const typedValues = engineTypes(2, true).chain((type) => fc.tuple(fc.constant(type), engineValues(type, true)))
const asBuffers = (value) =>
  value instanceof Uint8Array ? Buffer.from(value) : Array.isArray(value) ? value.map(asBuffers) : value

describe("Spark Connect's encodings", () => {
  it('carries every type and constant there and back', () => {
    const property = fc.property(typedValues, ([type, value]) => {
      assert.equal(
        JSON.stringify(typeMessage(typeOfMessage(decode('Type', encode('Type', typeMessage(type)))))),
        JSON.stringify(typeMessage(type)),
      )
      const literal = decode('Literal', encode('Literal', literalMessage(value, type)))
      assert.deepEqual(asBuffers(valueOfLiteral(literal, type)), asBuffers(value))
    })
    fc.assert(property, { seed: 1, numRuns: 300 })
  })

  it('carries rows through Arrow, under repeated names too', () => {
    const property = fc.property(typedValues, ([type, value]) => {
      const batch = batchOf(
        [type, type],
        [
          [value, null],
          [value, value],
        ],
      )
      const schema = structType([field('a', type), field('a', type)])
      assert.deepEqual(
        asBuffers(fromArrowStream(schema, toArrowStream(schema, batch)).flatMap(rowsOf)),
        asBuffers(rowsOf(batch)),
      )
    })
    fc.assert(property, { seed: 1, numRuns: 300 })
  })

  it('passes over unknown fields, and refuses a message that is cut short', () => {
    const bytes = encode('Literal', { long: -1, double: 1.5, float: 2, string: 'é' })
    assert.deepEqual(decode('Empty', bytes), {})
    assert.throws(() => decode('Literal', bytes.subarray(0, -1)), { condition: 'MALFORMED_PROTOBUF_MESSAGE' })
  })
})
