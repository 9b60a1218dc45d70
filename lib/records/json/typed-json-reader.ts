import { readSetting } from '../../conf/setting'
import { VARIANT_ALLOW_DUPLICATE_KEYS } from '../../conf/settings/json-settings'
import { AnalysisException } from '../../data/errors/exceptions'
import { excerpt } from '../../data/errors/excerpt'
import { JsonCursor, type Token } from '../../data/json/json-cursor'
import { VARIANT, simpleString, type DataType, type StructType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { encodeVariant } from '../../data/variant/encode-variant'
import { readVariant } from '../../data/variant/variant-from-json'
import type { FormatOptions } from '../format-options'
import { textOfJson } from './copy-json'
import { leniencyOf } from './json-options'
import { scalarReader, type TokenReader } from './json-scalar-readers'

/**
 * Reads JSON as values of a type. As in Spark, a value of another type makes the nearest struct field around it null,
 * and the record malformed; the struct's other fields are kept.
 */
export class TypedReader {
  readonly cursor: JsonCursor
  /** The first mismatch since it was last cleared. */
  problem: string | undefined
  problemPosition = 0

  /** With `keepsSource`, what is read as a string without being one keeps its spelling and white space. */
  constructor(
    private readonly options: FormatOptions,
    private readonly keepsSource: boolean,
  ) {
    this.cursor = new JsonCursor(leniencyOf(options))
  }

  /** A record cannot be null, unless it is a variant. */
  recordReader(type: DataType): TokenReader {
    const column = this.options.text('singleVariantColumn')
    if (type.kind === 'struct' && column !== undefined) {
      checkSingleVariant(type, column)
      const read = this.#reader(VARIANT)
      return (token) => {
        const variant = read(token)!
        return type.fields.map(() => variant)
      }
    }
    const read = this.#reader(type)
    return (token) => read(token) ?? this.#mismatch(token, type)
  }

  /** An object where an array of structs is wanted is an array of one. */
  documentReader(type: DataType): TokenReader {
    const read = this.recordReader(type)
    if (type.kind !== 'array' || type.element.kind !== 'struct') return read
    const readOne = this.#reader(type.element)
    return (token) => (token === 'object' ? [readOne(token)!] : read(token))
  }

  #reader(type: DataType): TokenReader {
    const { cursor } = this
    if (type.kind === 'variant') {
      const allowsRepeats = readSetting(this.options.settings, VARIANT_ALLOW_DUPLICATE_KEYS)
      return (token) => encodeVariant(readVariant(cursor, token, allowsRepeats))
    }
    if (type.kind === 'string') return (token) => (token === 'null' ? null : this.#text(token))
    if (type.kind === 'struct') return this.#container('object', type, this.#structReader(type))
    if (type.kind === 'array') return this.#container('array', type, this.#arrayReader(type.element))
    if (type.kind === 'map') return this.#container('object', type, this.#mapReader(type.value))
    const read = scalarReader(type, cursor, this.options)
    return (token) => (token === 'null' ? null : (read(token) ?? this.#mismatch(token, type)))
  }

  #container(opener: Token, type: DataType, read: () => Value | undefined): TokenReader {
    return (token) => (token === opener ? read() : token === 'null' ? null : this.#mismatch(token, type))
  }

  #text(token: Token): string {
    const { cursor } = this
    if (token === 'string' || !this.keepsSource) return textOfJson(cursor, token)
    const { start } = cursor
    cursor.skip(token)
    return cursor.source(start)
  }

  #structReader({ fields }: StructType): () => Value {
    const { cursor } = this
    const readers = fields.map(({ type }) => this.#reader(type))
    const positions = new Map(fields.map(({ name }, i) => [name, i]))
    const blank: Value[] = fields.map(() => null)
    // Records mostly have the same keys in the same order, so the last record's save looking them up.
    const lastKeys: string[] = []
    const lastPositions: number[] = []
    return () => {
      const values = blank.slice()
      for (let n = 0, key; (key = cursor.nextKey(lastKeys[n])) !== undefined; n++) {
        if (key !== lastKeys[n]) lastPositions[n] = positions.get((lastKeys[n] = key)) ?? -1
        const position = lastPositions[n]
        if (position < 0) cursor.skip(cursor.next())
        else {
          const value = readers[position](cursor.next())
          if (value !== undefined) values[position] = value
        }
      }
      return values
    }
  }

  #arrayReader(element: DataType): () => Value | undefined {
    const { cursor } = this
    const read = this.#reader(element)
    return () => {
      const values: (Value | undefined)[] = []
      while (cursor.nextElement()) values.push(read(cursor.next()))
      return values.includes(undefined) ? undefined : (values as Value[])
    }
  }

  #mapReader(type: DataType): () => Value | undefined {
    const { cursor } = this
    const read = this.#reader(type)
    return () => {
      const keys: string[] = []
      const values: (Value | undefined)[] = []
      for (let key; (key = cursor.nextKey()) !== undefined; values.push(read(cursor.next()))) keys.push(key)
      return values.includes(undefined) ? undefined : [keys, values as Value[]]
    }
  }

  #mismatch(token: Token, type: DataType): undefined {
    const { cursor } = this
    if (this.problem === undefined) {
      const found =
        token === 'object' || token === 'array'
          ? `an ${token}`
          : excerpt(token === 'string' ? cursor.string() : cursor.source())
      this.problemPosition = cursor.start
      this.problem = `${found} is not ${simpleString(type)}`
    }
    cursor.skip(token)
    return undefined
  }
}

function checkSingleVariant({ fields }: StructType, column: string): void {
  if (fields.length <= 1 && fields.every(({ name, type }) => name === column && type.kind === 'variant')) return
  const message = `With the option singleVariantColumn, the schema must be just ${column} VARIANT.`
  throw new AnalysisException('INVALID_SINGLE_VARIANT_COLUMN', message)
}
