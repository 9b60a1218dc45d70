import { inspect, isDeepStrictEqual, types } from 'node:util'
import { lazy } from '../lazy'
import type { Values } from '../values'

const v8 = lazy<typeof import('node:v8')>(() => require('node:v8'))

export const values: Values = {
  ...types,
  isMap: types.isMap as Values['isMap'],
  isSet: types.isSet as Values['isSet'],
  isDeepStrictEqual,
  inspect: (value) => inspect(value),
  serialize: (value) => v8().serialize(value),
  deserialize: (bytes) => v8().deserialize(bytes),

  cloneToBytes(value) {
    const serializer = new (v8().Serializer)()
    serializer.writeHeader()
    serializer.writeValue(value)
    return serializer.releaseBuffer()
  },

  cloneFromBytes(bytes) {
    const deserializer = new (v8().Deserializer)(bytes)
    deserializer.readHeader()
    return deserializer.readValue()
  },
}
