import { INSPECT, REPR } from '../../data/js/printable'
import { isPlainObject } from '../../data/js/repr'
import { simpleString, type DataType as PlainType } from '../../data/types/data-types'
import { typeName, typeToJson, type TypeJson } from '../../data/types/type-json'
import { refuseMembers } from '../out-of-scope'

/** The base of Spark's data types. */
export abstract class DataType {
  /**
   * The same type as the engine holds it.
   * @internal
   */
  abstract toPlain(): PlainType

  /** Reads a type, or the columns of a struct, from SQL text: `DataType.fromDDL('a int, b array<string>')`. */
  declare static fromDDL: (ddl: string) => DataType

  /** The name with no parameters: `integer`, `decimal`, `array`. */
  typeName(): string {
    return /^\w+/.exec(typeName(this.toPlain()))![0]
  }

  /** The type as SQL writes it: `int`, `decimal(10,2)`, `array<string>`. */
  simpleString(): string {
    return simpleString(this.toPlain())
  }

  jsonValue(): TypeJson {
    return typeToJson(this.toPlain())
  }

  json(): string {
    return sortedJson(this.jsonValue())
  }

  /** Equal in every respect, nullability and metadata included. */
  equals(other: unknown): boolean {
    return other instanceof DataType && this.json() === other.json()
  }

  /** As PySpark prints it: `ArrayType(IntegerType(), True)`. */
  toString(): string {
    const words = this.typeName().replace('void', 'null').replace('interval', 'calendar_interval').split('_')
    return `${words.map((word) => (word === 'ntz' ? 'NTZ' : word[0].toUpperCase() + word.slice(1))).join('')}Type()`
  }

  /** @internal */
  [REPR](): string {
    return this.toString()
  }

  /** @internal */
  [INSPECT](): string {
    return this.toString()
  }
}

/** What Python's `json.dumps` gives with sorted keys: compact, and ASCII only. */
export function sortedJson(json: unknown): string {
  const sortKeys = (_: string, value: unknown): unknown =>
    isPlainObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value
  return JSON.stringify(json, sortKeys).replace(
    /[\u0080-\uffff]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}

refuseMembers(DataType.prototype, 'DataType', { python: ['needConversion', 'toInternal', 'fromInternal'] })
