import { Bytes, host } from '../../host/index'
import { isSharedMemory } from './captures'

type Visit = (part: unknown) => void
/** Lists an object's state, one level deep: what it holds is watched in its own right. */
type Lister = (object: never, visit: Visit) => void

const END = Symbol('end of an object')

/**
 * Remembers the state of a worker's copies of captured values, and gives a test of whether any has changed since.
 * Reading a function's text cannot find every change (one made through an alias, say), and this can. The test runs
 * after every task, so it allocates nothing for ordinary data.
 */
export function watchForChanges(objects: readonly object[]): () => boolean {
  const isBytes = (object: object): boolean => ArrayBuffer.isView(object) || host.values.isAnyArrayBuffer(object)
  const buffers = objects.filter((object) => isBytes(object) && !isSharedMemory(object)).map(bytesOf)
  const copies = buffers.map((bytes) => new Uint8Array(bytes))
  const others = objects.filter((object) => !isBytes(object))
  const listers = others.map(listerOf)
  const listAll = (visit: Visit): void =>
    others.forEach((object, i) => {
      listers[i](object as never, visit)
      visit(END)
    })
  const before: unknown[] = []
  listAll((part) => void before.push(part))
  return () => {
    let position = 0
    let hasChanged = buffers.some((bytes, i) => Bytes.compare(bytes, copies[i]) !== 0)
    listAll((part) => void (hasChanged ||= !Object.is(part, before[position++])))
    return hasChanged
  }
}

function bytesOf(object: object): Uint8Array {
  if (ArrayBuffer.isView(object)) return new Uint8Array(object.buffer, object.byteOffset, object.byteLength)
  return new Uint8Array(object as ArrayBuffer)
}

function listerOf(object: object): Lister {
  if (Array.isArray(object)) return listItems
  if (host.values.isMap(object) || host.values.isSet(object) || host.values.isDate(object)) return listEverything
  const isOrdinary = (key: string | symbol): boolean => {
    const property = Object.getOwnPropertyDescriptor(object, key) as PropertyDescriptor
    return typeof key === 'string' && property.enumerable === true && 'value' in property
  }
  return Reflect.ownKeys(object).every(isOrdinary) ? listFields : listEverything
}

function listItems(array: readonly unknown[], visit: Visit): void {
  for (let i = 0; i < array.length; i++) visit(array[i])
}

function listFields(object: Record<string, unknown>, visit: Visit): void {
  for (const key in object) {
    visit(key)
    visit(object[key])
  }
}

function listEverything(object: object, visit: Visit): void {
  if (host.values.isDate(object)) visit(object.getTime())
  if (host.values.isMap(object) || host.values.isSet(object)) {
    object.forEach((value: unknown, key: unknown) => {
      visit(key)
      visit(value)
    })
  }
  for (const key of Reflect.ownKeys(object)) {
    visit(key)
    visit(Object.getOwnPropertyDescriptor(object, key)?.value)
  }
}
