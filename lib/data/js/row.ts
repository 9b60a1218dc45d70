import { Bytes, host } from '../../host/index'
import { PySparkTypeError, PySparkValueError } from '../errors/exceptions'
import { DOUBLE, type DataType } from '../types/data-types'
import { Double } from './double'
import { INSPECT, REPR } from './printable'
import { isPlainObject, repr } from './repr'

const { isUint8Array } = host.values

/**
 * One row: `row.name`, `row[0]`, `const { name } = row` or `const [first] = row`. Its fields are its own properties,
 * so spreading and `console.table` work, and a column named `length` hides the row's length.
 */
export interface Row extends Iterable<unknown> {
  readonly [field: string]: unknown
  readonly [position: number]: unknown
  /** The field names, in order. Absent from a row that was built from positional values. */
  readonly __fields__: readonly string[]
  /** The fields as a plain object. With `recursive`, nested rows become objects too. */
  asDict(recursive?: boolean | { readonly recursive?: boolean }): Record<string, unknown>
  toString(): string
}

export interface RowConstructor {
  /** A row with named fields: `Row({ name: 'Ada', age: 36 })`. */
  <T extends Readonly<Record<string, unknown>>>(fields: T): Row & Readonly<T>
  /** A maker of rows with these names: `const Person = Row('name', 'age'); Person('Ada', 36)`. */
  (...names: string[]): Row & ((...values: unknown[]) => Row)
  /** A row with no names, which is read as a struct where an array would be read as a list. */
  (...values: unknown[]): Row
  new <T extends Readonly<Record<string, unknown>>>(fields: T): Row & Readonly<T>
  new (...names: string[]): Row & ((...values: unknown[]) => Row)
  new (...values: unknown[]): Row
  readonly prototype: Row
}

/** The types that a row's values came from, where known: only they tell a double 1.0 from an integer. */
export type RowTypes = readonly (DataType | undefined)[] | undefined

/** What all rows with the same field names share. */
export interface RowShape {
  readonly names: readonly string[] | undefined
  /** Where each value is kept on the row. */
  readonly keys: readonly (string | symbol)[]
  readonly fromValues: (values: ArrayLike<unknown>, types?: RowTypes) => Row
  /** Builds the row at `index` of some columns. */
  readonly fromColumns: (columns: readonly ArrayLike<unknown>[], index: number, types?: RowTypes) => Row
}

const SHAPE = Symbol('shape')
const TYPES = Symbol('types')

/** Every row inherits from this class, but none is built by it: see `defineShape`. */
class RowMethods {
  declare readonly [SHAPE]: RowShape

  get __fields__(): readonly string[] | undefined {
    return this[SHAPE].names
  }

  get length(): number {
    return this[SHAPE].keys.length
  }

  asDict(options: boolean | { readonly recursive?: boolean } = false): Record<string, unknown> {
    const recursive = typeof options === 'object' ? options.recursive : options
    return dictOf(this as unknown as Row, recursive ? nestedDicts : (value) => value)
  }

  toJSON(): unknown {
    const row = this as unknown as Row
    return rowNames(row) ? dictOf(row, jsonReady) : rowValues(row).map(jsonReady)
  }

  toString(): string {
    return this[REPR]()
  }

  [Symbol.iterator](): Iterator<unknown> {
    return rowValues(this as unknown as Row).values()
  }

  [Symbol.toPrimitive](): string {
    return this[REPR]()
  }

  [INSPECT](): string {
    return this[REPR]()
  }

  [REPR](): string {
    const row = this as unknown as Row
    const names = rowNames(row)
    const types = rowTypes(row)
    const texts = rowValues(row).map((value, i) => repr(value, types?.[i]))
    return names ? `Row(${texts.map((text, i) => `${names[i]}=${text}`).join(', ')})` : `<Row(${texts.join(', ')})>`
  }
}

/** Builds a row, with or without `new`. */
export const Row = function Row(...args: unknown[]): Row {
  const [first] = args
  if (args.length === 1 && isPlainObject(first)) return createRow(Object.keys(first), Object.values(first))
  const row = createRow(undefined, args)
  return args.length > 0 && args.every((arg) => typeof arg === 'string') ? asRowMaker(row, args) : row
} as RowConstructor
Object.defineProperty(Row, 'prototype', { value: RowMethods.prototype })
Object.defineProperty(RowMethods.prototype, 'constructor', { value: Row })

export function isRow(value: unknown): value is Row {
  return value instanceof RowMethods
}

/** A row of these values. A `double(1)` among them is kept as 1, and remembered to be a double. */
export function createRow(names: readonly string[] | undefined, values: readonly unknown[], types?: RowTypes): Row {
  const shape = rowShape(names ?? values.length)
  if (!values.some((value) => value instanceof Double)) return shape.fromValues(values, types)
  return shape.fromValues(
    values.map((value) => (value instanceof Double ? value.value : value)),
    values.map((value, i) => (value instanceof Double ? DOUBLE : types?.[i])),
  )
}

// Columns may hide any named member of a row, so the library reads rows through these functions.

export function shapeOf(row: Row): RowShape {
  return (row as unknown as RowMethods)[SHAPE]
}

export function rowNames(row: Row): readonly string[] | undefined {
  return shapeOf(row).names
}

export function rowValues(row: Row): unknown[] {
  return shapeOf(row).keys.map((key) => row[key as string])
}

export function rowTypes(row: Row): RowTypes {
  return typeof row === 'function' ? undefined : (row as unknown as { [TYPES]: RowTypes })[TYPES]
}

/** Equal rows must share a prototype to be deeply equal, so a shape is kept for as long as any of its rows lives. */
const shapes = new Map<string, WeakRef<RowShape>>()
const forgetShape = new FinalizationRegistry<string>((key) => {
  if (!shapes.get(key)?.deref()) shapes.delete(key)
})
let lastShape: RowShape | undefined

/** The shape of rows with these names, or with this many unnamed values. */
export function rowShape(fields: readonly string[] | number): RowShape {
  const lastNames = lastShape?.names
  if (typeof fields !== 'number' && fields.length === lastNames?.length) {
    if (fields.every((name, i) => name === lastNames[i])) return lastShape as RowShape
  }
  const key = JSON.stringify(fields)
  lastShape = shapes.get(key)?.deref()
  if (!lastShape) {
    lastShape = typeof fields === 'number' ? defineShape(undefined, fields) : defineShape([...fields], fields.length)
    shapes.set(key, new WeakRef(lastShape))
    forgetShape.register(lastShape, key)
  }
  return lastShape
}

/**
 * Compiles a class per shape, so that a row is one allocation with plain stores. It stands for
 * `keys.forEach((key, i) => (this[key] = values[i]))`. The names go in as data; only positions are source text.
 */
function defineShape(names: readonly string[] | undefined, length: number): RowShape {
  const keys = storageKeys(names, length)
  const stores = (value: (i: number) => string): string => keys.map((_, i) => `this[k[${i}]] = ${value(i)};`).join('')
  const source = `return class Row {
    #types
    constructor(types, data, index) {
      this.#types = types
      if (index < 0) { ${stores((i) => `data[${i}]`)} } else { ${stores((i) => `data[${i}][index]`)} }
    }
    get [TYPES]() { return this.#types }
  }`
  type RowClass = new (types: RowTypes, data: ArrayLike<unknown>, index: number) => Row
  const ShapedRow = new Function('k', 'TYPES', source)(keys, TYPES) as RowClass
  const shape: RowShape = {
    names: names && Object.freeze(names),
    keys,
    fromValues: (values, types) => new ShapedRow(types, values, -1),
    fromColumns: (columns, index, types) => new ShapedRow(types, columns, index),
  }
  const prototype = Object.setPrototypeOf(ShapedRow.prototype, RowMethods.prototype) as object
  Object.defineProperty(prototype, SHAPE, { value: shape })
  keys.forEach((key, position) => {
    // An inherited accessor would take the store, so it is masked by a writable property.
    if (key === 'length' || key === '__proto__') Object.defineProperty(prototype, key, { writable: true })
    Object.defineProperty(prototype, position, {
      get(this: Row) {
        return this[key as string]
      },
    })
  })
  return shape
}

/** A field is kept under its name, unless a position, an earlier field or one of PySpark's own members has it. */
function storageKeys(names: readonly string[] | undefined, length: number): (string | symbol)[] {
  const taken = new Set(['asDict', '__fields__', ...Array.from({ length }, (_, i) => String(i))])
  return Array.from({ length }, (_, i) => {
    const name = names?.[i]
    if (name === undefined || taken.has(name)) return Symbol.for(`flintframe.row.${i}`)
    taken.add(name)
    return name
  })
}

function asRowMaker(row: Row, names: readonly string[]): Row {
  function make(...values: unknown[]): Row {
    if (values.length <= names.length) return createRow(names.slice(0, values.length), values)
    throw new PySparkValueError('TOO_MANY_VALUES', `A row of ${names.length} fields was given ${values.length} values.`)
  }
  Reflect.deleteProperty(make, 'length')
  return Object.assign(Object.setPrototypeOf(make, Object.getPrototypeOf(row) as object) as object, row)
}

function dictOf(row: Row, convert: (value: unknown) => unknown): Record<string, unknown> {
  const names = rowNames(row)
  if (!names) throw new PySparkTypeError('CANNOT_CONVERT_TYPE', 'A row with no field names cannot become an object.')
  return Object.fromEntries(rowValues(row).map((value, i) => [names[i], convert(value)]))
}

function nestedDicts(value: unknown): unknown {
  if (isRow(value)) return dictOf(value, nestedDicts)
  if (Array.isArray(value)) return value.map(nestedDicts)
  return value instanceof Map ? new Map([...value].map(([key, item]) => [key, nestedDicts(item)])) : value
}

/** `JSON.stringify` throws on a bigint, and loses a map's entries. */
function jsonReady(value: unknown): unknown {
  if (typeof value === 'bigint') return String(value)
  if (Array.isArray(value)) return value.map(jsonReady)
  if (isUint8Array(value)) return Bytes.from(value).toString('base64')
  if (value instanceof Map) return Object.fromEntries([...value].map(([key, item]) => [String(key), jsonReady(item)]))
  return value
}
