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
import { doubtsOf, innerName, type OddValueListener } from '../odd-values'
import { textOfJson } from './copy-json'
import { leniencyOf } from './json-options'
import { scalarReader, stringParserOf, type TokenReader } from './json-scalar-readers'

/** Told of what is read as Spark reads it, but probably not as it was meant. */
export interface JsonListener {
  readonly onOddValue: OddValueListener
  /** The column is null, since the object has its key only in another case. */
  onOtherCase(column: string, key: string): void
}

/** As seconds, this is in the year 10000. */
const FIRST_UNLIKELY_SECOND = 253_402_300_800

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
    private readonly listener?: JsonListener,
  ) {
    this.cursor = new JsonCursor(leniencyOf(options))
  }

  /** A record cannot be null, unless it is a variant. */
  recordReader(type: DataType): TokenReader {
    const column = this.options.text('singleVariantColumn')
    if (type.kind === 'struct' && column !== undefined) {
      checkSingleVariant(type, column)
      const read = this.#reader(VARIANT, column)
      return (token) => {
        const variant = read(token)!
        return type.fields.map(() => variant)
      }
    }
    const read = this.#reader(type, '')
    return (token) => read(token) ?? this.#mismatch(token, type, '')
  }

  /** An object where an array of structs is wanted is an array of one. */
  documentReader(type: DataType): TokenReader {
    const read = this.recordReader(type)
    if (type.kind !== 'array' || type.element.kind !== 'struct') return read
    const readOne = this.#reader(type.element, '')
    return (token) => (token === 'object' ? [readOne(token)!] : read(token))
  }

  /** `column` is empty for the record itself. */
  #reader(type: DataType, column: string): TokenReader {
    const { cursor } = this
    if (type.kind === 'variant') {
      const allowsRepeats = readSetting(this.options.settings, VARIANT_ALLOW_DUPLICATE_KEYS)
      return (token) => encodeVariant(readVariant(cursor, token, allowsRepeats))
    }
    if (type.kind === 'string') return (token) => (token === 'null' ? null : this.#text(token))
    const container =
      (opener: Token, read: () => Value | undefined): TokenReader =>
      (token) =>
        token === opener ? read() : token === 'null' ? null : this.#mismatch(token, type, column)
    if (type.kind === 'struct') return container('object', this.#structReader(type, column))
    if (type.kind === 'array') return container('array', this.#arrayReader(type.element, column))
    if (type.kind === 'map') return container('object', this.#mapReader(type.value, column))
    const read = this.#watched(scalarReader(type, cursor, this.options), type, column)
    return (token) => (token === 'null' ? null : (read(token) ?? this.#mismatch(token, type, column)))
  }

  /** `read`, which also tells of the values that it gives but probably misreads. */
  #watched(read: TokenReader, type: DataType, column: string): TokenReader {
    const { cursor, listener } = this
    if (!listener || !/^(decimal|date|timestamp)/.test(type.kind)) return read
    const isDoubtful = doubtsOf(type, stringParserOf(type, this.options))
    return (token) => {
      const value = read(token)
      if (value === undefined) return value
      const isOdd =
        token === 'string'
          ? isDoubtful?.(cursor.string())
          : type.kind === 'timestamp' && cursor.integer() >= FIRST_UNLIKELY_SECOND
      if (isOdd) listener.onOddValue({ column, type, text: textOfJson(cursor, token), isNull: false })
      return value
    }
  }

  #text(token: Token): string {
    const { cursor } = this
    if (token === 'string' || !this.keepsSource) return textOfJson(cursor, token)
    const { start } = cursor
    cursor.skip(token)
    return cursor.source(start)
  }

  #structReader({ fields }: StructType, column: string): () => Value {
    const { cursor } = this
    const readers = fields.map(({ name, type }) => this.#reader(type, innerName(column, name)))
    const positions = new Map(fields.map(({ name }, i) => [name, i]))
    const folded = new Map(this.listener ? fields.map(({ name }, i) => [name.toLowerCase(), i]) : [])
    // A key that is not wanted is -1, or below that if it is a field's name in another case.
    const positionOf = (key: string): number => positions.get(key) ?? -2 - (folded.get(key.toLowerCase()) ?? -1)
    const blank: Value[] = fields.map(() => null)
    // Records mostly have the same keys in the same order, so the last record's save looking them up.
    const lastKeys: string[] = []
    const lastPositions: number[] = []
    return () => {
      const values = blank.slice()
      let namesake = -1
      for (let n = 0, key; (key = cursor.nextKey(lastKeys[n])) !== undefined; n++) {
        if (key !== lastKeys[n]) lastPositions[n] = positionOf((lastKeys[n] = key))
        const position = lastPositions[n]
        if (position < -1) namesake = n
        if (position < 0) cursor.skip(cursor.next())
        else {
          const value = readers[position](cursor.next())
          if (value !== undefined) values[position] = value
        }
      }
      if (namesake >= 0 && values[-2 - lastPositions[namesake]] === null) {
        this.listener!.onOtherCase(innerName(column, fields[-2 - lastPositions[namesake]].name), lastKeys[namesake])
      }
      return values
    }
  }

  #arrayReader(element: DataType, column: string): () => Value | undefined {
    const { cursor } = this
    const read = this.#reader(element, column)
    return () => {
      const values: (Value | undefined)[] = []
      while (cursor.nextElement()) values.push(read(cursor.next()))
      return values.includes(undefined) ? undefined : (values as Value[])
    }
  }

  #mapReader(type: DataType, column: string): () => Value | undefined {
    const { cursor } = this
    const read = this.#reader(type, column)
    return () => {
      const keys: string[] = []
      const values: (Value | undefined)[] = []
      for (let key; (key = cursor.nextKey()) !== undefined; values.push(read(cursor.next()))) keys.push(key)
      return values.includes(undefined) ? undefined : [keys, values as Value[]]
    }
  }

  #mismatch(token: Token, type: DataType, column: string): undefined {
    const { cursor } = this
    const isQuoted = token === 'string'
    const text = token === 'object' ? '{…}' : token === 'array' ? '[…]' : isQuoted ? cursor.string() : cursor.source()
    if (this.problem === undefined) {
      this.problemPosition = cursor.start
      this.problem = `${token === 'object' || token === 'array' ? `an ${token}` : excerpt(text)} is not ${simpleString(type)}`
    }
    // Some writers put an empty string for a missing value of any type.
    if (column !== '' && text !== '') this.listener?.onOddValue({ column, type, text, isNull: true, isQuoted })
    cursor.skip(token)
    return undefined
  }
}

function checkSingleVariant({ fields }: StructType, column: string): void {
  if (fields.length <= 1 && fields.every(({ name, type }) => name === column && type.kind === 'variant')) return
  const message = `With the option singleVariantColumn, the schema must be just ${column} VARIANT.`
  throw new AnalysisException('INVALID_SINGLE_VARIANT_COLUMN', message)
}
