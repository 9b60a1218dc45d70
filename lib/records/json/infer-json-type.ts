import { JsonCursor, type Token } from '../../data/json/json-cursor'
import * as T from '../../data/types/data-types'
import type { DataType, StructType } from '../../data/types/data-types'
import { parseDecimal } from '../../data/values/decimal-math'
import { fitsInt64 } from '../../data/values/long'
import { defaultTimestampType } from '../../semantics/time/session-time'
import type { FormatOptions } from '../format-options'
import { decimalTypeOf, mergeInferred, sortedStruct, type MergeRules } from '../merge-inferred-types'
import { localDecimalParser, temporalParser } from '../parse-field'
import { leniencyOf } from './json-options'

export const NO_FIELDS = T.structType([])
const NO_ELEMENTS = T.arrayType(T.NULL)

/** Types are never changed in place, so a record that turns out to be malformed leaves no trace. */
export class JsonInference {
  readonly cursor: JsonCursor
  readonly #primitivesAsString: boolean
  readonly #prefersDecimal: boolean
  /** What a string may be instead, in order of preference. */
  readonly #guesses: ((text: string) => DataType | undefined)[] = []
  readonly #fieldTypes = new WeakMap<StructType, ReadonlyMap<string, DataType>>()
  readonly #rules: MergeRules
  /** Whether `widen` has met a key that its struct has in another case. */
  #hasNamesake = false

  constructor(options: FormatOptions) {
    this.cursor = new JsonCursor(leniencyOf(options))
    this.#rules = { fallback: () => T.STRING, nameKey: (name) => name, pairsAlike: !options.isCaseSensitive }
    this.#primitivesAsString = options.flag('primitivesAsString')
    this.#prefersDecimal = options.flag('prefersDecimal')
    const decimal = localDecimalParser(options) ?? ((text: string) => parseDecimal(text.replaceAll(',', '')))
    if (this.#prefersDecimal) this.#guesses.push((text) => decimalTypeOf(decimal(text)))
    if (!options.flag('inferTimestamp')) return
    for (const type of new Set([defaultTimestampType(options.settings), T.TIMESTAMP])) {
      const parse = temporalParser(type.kind as 'timestamp' | 'timestamp_ntz', options, false)
      this.#guesses.push((text) => (parse(text) === undefined ? undefined : type))
    }
  }

  readonly merge = (a: DataType, b: DataType): DataType => mergeInferred(a, b, this.#rules)

  /** The type that holds `soFar` and the value that `token` began: `soFar` itself, if it does. */
  widen(soFar: DataType, token: Token): DataType {
    const { cursor } = this
    const { start } = cursor
    this.#hasNamesake = false
    const widened = this.#widen(soFar, token)
    if (!this.#hasNamesake || !this.#rules.pairsAlike) return widened
    cursor.position = start
    return this.merge(soFar, this.#typeOf(cursor.next()))
  }

  /** A value's own type. `#widen` stands for merging with it, which differs only where keys differ in case. */
  #typeOf(token: Token): DataType {
    const { cursor } = this
    if (token === 'array') {
      let element: DataType = T.NULL
      while (cursor.nextElement()) element = this.merge(element, this.#typeOf(cursor.next()))
      return T.arrayType(element)
    }
    if (token !== 'object') return this.#scalarType(token)
    const types = new Map<string, DataType>()
    for (let key; (key = cursor.nextKey()) !== undefined;) {
      types.set(structuredClone(key), this.merge(types.get(key) ?? T.NULL, this.#typeOf(cursor.next())))
    }
    return sortedStruct(Array.from(types, ([name, type]) => T.field(name, type)))
  }

  #widen(soFar: DataType, token: Token): DataType {
    const isFirst = soFar.kind === 'null'
    if (token === 'object' && (isFirst || soFar.kind === 'struct')) {
      return this.#widenStruct(soFar.kind === 'struct' ? soFar : NO_FIELDS)
    }
    if (token === 'array' && (isFirst || soFar.kind === 'array')) {
      const array = soFar.kind === 'array' ? soFar : NO_ELEMENTS
      let { element } = array
      while (this.cursor.nextElement()) element = this.#widen(element, this.cursor.next())
      return element === array.element ? array : T.arrayType(element)
    }
    this.cursor.skip(token)
    return soFar.kind === 'string' ? soFar : this.merge(soFar, this.#scalarType(token))
  }

  #widenStruct(soFar: StructType): StructType {
    let known = this.#fieldTypes.get(soFar)
    if (!known) this.#fieldTypes.set(soFar, (known = new Map(soFar.fields.map(({ name, type }) => [name, type]))))
    let folded: Set<string> | undefined
    let changed: Map<string, DataType> | undefined
    for (let key; (key = this.cursor.nextKey()) !== undefined;) {
      const before = (changed ?? known).get(key)
      if (!before) {
        folded ??= new Set(Array.from(known.keys(), (name) => name.toLowerCase()))
        this.#hasNamesake ||= folded.has(key.toLowerCase())
      }
      const after = this.#widen(before ?? T.NULL, this.cursor.next())
      // The key is copied, since a slice would keep the whole of its chunk in memory.
      if (after !== before) (changed ??= new Map(known)).set(structuredClone(key), after)
    }
    return changed ? sortedStruct(Array.from(changed, ([name, type]) => T.field(name, type))) : soFar
  }

  #scalarType(token: Token): DataType {
    const { cursor } = this
    if (token === 'null' || token === 'end') return T.NULL
    if (token === 'string') return this.#stringType(cursor.string())
    if (token === 'object' || token === 'array' || this.#primitivesAsString) return T.STRING
    if (token === 'true' || token === 'false') return T.BOOLEAN
    if (token === 'integer' && fitsInt64(cursor.integer())) return T.LONG
    return ((token === 'integer' || this.#prefersDecimal) && decimalTypeOf(parseDecimal(cursor.source()))) || T.DOUBLE
  }

  /** Some writers put an empty string for a missing value of any type, so it says nothing. */
  #stringType(text: string): DataType {
    if (text === '') return T.NULL
    for (const guess of this.#guesses) {
      const type = guess(text)
      if (type) return type
    }
    return T.STRING
  }
}
