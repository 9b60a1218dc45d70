import { types } from 'node:util'
import { isSharedMemory } from './captures'

/**
 * Remembers the state of a worker's copies of captured values, and gives a test of whether any has changed since.
 * Reading a function's text cannot find every change (one made through an alias, say), and this can.
 */
export function watchForChanges(objects: readonly object[]): () => boolean {
  const watched = objects.filter((object) => !isSharedMemory(object))
  const before = watched.map((object) => {
    const bytes = bytesOf(object)
    return bytes ? new Uint8Array(bytes) : stateOf(object)
  })
  return () =>
    watched.some((object, i) => {
      const old = before[i]
      if (old instanceof Uint8Array) return Buffer.compare(old, bytesOf(object) as Uint8Array) !== 0
      const now = Array.isArray(object) ? object : stateOf(object)
      return now.length !== old.length || old.some((item, at) => !Object.is(item, now[at]))
    })
}

function bytesOf(object: object): Uint8Array | undefined {
  if (ArrayBuffer.isView(object)) return new Uint8Array(object.buffer, object.byteOffset, object.byteLength)
  return types.isArrayBuffer(object) ? new Uint8Array(object) : undefined
}

/** One level deep: what an object holds is watched in its own right. */
function stateOf(object: object): unknown[] {
  if (Array.isArray(object)) return Array.from(object)
  const state: unknown[] = []
  if (types.isMap(object) || types.isSet(object))
    object.forEach((value: unknown, key: unknown) => state.push(key, value))
  else if (types.isDate(object)) state.push(object.getTime())
  for (const key of Reflect.ownKeys(object)) state.push(key, Object.getOwnPropertyDescriptor(object, key)?.value)
  return state
}
