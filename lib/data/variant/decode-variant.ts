import { MAX_NESTING } from '../json/json-cursor'
import type { VariantValue } from '../values/engine-values'
import { asBuffer } from '../vectors/vector'
import { ARRAY, OBJECT, VERSION, malformedVariant, readUnsigned, type VariantTree } from './variant-layout'
import { scalarBytes } from './variant-scalars'

/** Keys of objects and indexes of arrays, from the root down. */
export type VariantPath = readonly (string | number)[]

/** Where the parts of an object or array lie. An array has no ids. */
interface Container {
  readonly isObject: boolean
  readonly count: number
  keyAt(index: number): string
  positionAt(index: number): number
}

export function decodeVariant(variant: VariantValue): VariantTree {
  return decodeAt(variant, [])!
}

/** Only the value at `path` is decoded; `undefined` if there is none. An object's keys come in their sorted order. */
export function decodeAt(variant: VariantValue, path: VariantPath): VariantTree | undefined {
  if ((readUnsigned(variant[1], 0, 1) & 15) !== VERSION) throw malformedVariant()
  let at = 0
  for (const step of path) {
    const container = containerAt(variant, at)
    if (container?.isObject !== (typeof step === 'string')) return undefined
    let index = typeof step === 'number' ? step : 0
    if (container.isObject) while (index < container.count && container.keyAt(index) !== step) index++
    if (index >= container.count) return undefined
    at = container.positionAt(index)
  }
  return treeAt(variant, at, 0, { values: variant[0].length })
}

/** Each value takes a byte of its own, so `budget` stops damaged offsets that lead to one value again and again. */
function treeAt(variant: VariantValue, at: number, depth: number, budget: { values: number }): VariantTree {
  if (depth > MAX_NESTING || budget.values-- <= 0) throw malformedVariant()
  const container = containerAt(variant, at)
  if (!container) return scalarBytes(variant[0], at)
  const children: VariantTree[] = []
  for (let i = 0; i < container.count; i++) children.push(treeAt(variant, container.positionAt(i), depth + 1, budget))
  return container.isObject ? new Map(children.map((child, i) => [container.keyAt(i), child])) : children
}

function containerAt([bytes, metadata]: VariantValue, at: number): Container | undefined {
  const header = readUnsigned(bytes, at, 1)
  const isObject = (header & 3) === OBJECT
  if (!isObject && (header & 3) !== ARRAY) return undefined
  const countWidth = header & (isObject ? 64 : 16) ? 4 : 1
  const idWidth = isObject ? ((header >> 4) & 3) + 1 : 0
  const offsetWidth = ((header >> 2) & 3) + 1
  const count = readUnsigned(bytes, at + 1, countWidth)
  const ids = at + 1 + countWidth
  const offsets = ids + count * idWidth
  const data = offsets + (count + 1) * offsetWidth
  if (data > bytes.length) throw malformedVariant()
  return {
    isObject,
    count,
    keyAt: (index) => keyOf(metadata, readUnsigned(bytes, ids + index * idWidth, idWidth)),
    positionAt: (index) => data + readUnsigned(bytes, offsets + index * offsetWidth, offsetWidth),
  }
}

function keyOf(metadata: Uint8Array, id: number): string {
  const width = (metadata[0] >> 6) + 1
  const count = readUnsigned(metadata, 1, width)
  const texts = 1 + (count + 2) * width
  const start = texts + readUnsigned(metadata, 1 + (id + 1) * width, width)
  const end = texts + readUnsigned(metadata, 1 + (id + 2) * width, width)
  if (id >= count || start > end || end > metadata.length) throw malformedVariant()
  return asBuffer(metadata).toString('utf8', start, end)
}
