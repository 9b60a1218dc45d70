/** Method calls on values whose type is known only when the program runs, and the rarer methods of known types. */
import { Decimal } from '../../data/js/decimal'
import { time } from '../../data/js/durations'
import { isPlainObject, repr, typeNameOf } from '../../data/js/repr'
import { isRow, type Row } from '../../data/js/row'
import type { Encoding } from '../../host/bytes'
import { Bytes } from '../../host/index'
import { deepCopy } from '../../rdd/python/deep-copy'
import { get, put, remove } from './access'
import { CounterMap, cellsOf, dict, entriesOf, iterate, list, mostCommon, set } from './containers'
import { clockOf, dateOf, isocalendar, isoformat, replaced, strftime, weekday } from './dates'
import { AttributeError, KeyError, ValueError } from './errors'
import { formatBraces } from './format'
import { asFloat, quantize } from './numbers'
import { and_, equals, or_, sub, xor } from './operators'
import { contains, sort } from './sequences'
import * as strings from './strings'
import type { Callable, Value } from './value'

type Methods<T> = Readonly<Record<string, (self: T, ...args: Value[]) => unknown>>

function found(position: number, item: unknown): number {
  if (position < 0) throw new ValueError(`${repr(item)} is not there`)
  return position
}

function encodingOf(name = 'utf-8'): Encoding {
  const encoding = name.toLowerCase().replace(/^latin-1$|^iso-8859-1$/, 'latin1')
  if (/^(utf-?8|ascii|latin1)$/.test(encoding)) return encoding as Encoding
  throw new ValueError(`the encoding ${name} is not supported`)
}

const finder =
  (search: 'indexOf' | 'lastIndexOf') =>
  (text: string, part: string, start = 0, end?: number): number => {
    const at = text.slice(start, end)[search](part)
    return at < 0 ? at : at + text.slice(0, start).length
  }

const STRING_METHODS: Methods<string> = {
  ...strings,
  upper: (text) => text.toUpperCase(),
  lower: (text) => text.toLowerCase(),
  casefold: (text) => text.toUpperCase().toLowerCase(),
  swapcase: (text) => text.replace(/\p{L}/gu, (c) => (c === c.toLowerCase() ? c.toUpperCase() : c.toLowerCase())),
  translate: (text, table: Map<number, string | number | null>) =>
    text.replace(/./gsu, (char) => {
      const to = table.get(char.codePointAt(0) as number)
      return typeof to === 'number' ? String.fromCodePoint(to) : to === undefined ? char : (to ?? '')
    }),
  startswith: (text, prefix, start, end) => [prefix].flat().some((each) => text.slice(start, end).startsWith(each)),
  endswith: (text, suffix, start, end) => [suffix].flat().some((each) => text.slice(start, end).endsWith(each)),
  removeprefix: (text, prefix) => (text.startsWith(prefix) ? text.slice(prefix.length) : text),
  removesuffix: (text, suffix) => (text.endsWith(suffix) ? text.slice(0, text.length - suffix.length) : text),
  find: finder('indexOf'),
  rfind: finder('lastIndexOf'),
  index: (text, part, start, end) => found(finder('indexOf')(text, part, start, end), part),
  count: (text, part, start, end) => text.slice(start, end).split(part).length + (part === '' ? 1 : -1),
  join: (text, items) => list(items).join(text),
  format: (text, ...args) =>
    isPlainObject(args.at(-1)) ? formatBraces(text, args, args.at(-1)) : formatBraces(text, args),
  encode: (text, encoding) => Bytes.from(text, encodingOf(encoding)),
  isdigit: (text) => /^\p{Nd}+$/u.test(text),
  isnumeric: (text) => /^\p{N}+$/u.test(text),
  isalpha: (text) => /^\p{L}+$/u.test(text),
  isalnum: (text) => /^[\p{L}\p{N}]+$/u.test(text),
  isspace: (text) => /^\s+$/.test(text),
  isupper: (text) => text === text.toUpperCase() && text !== text.toLowerCase(),
  islower: (text) => text === text.toLowerCase() && text !== text.toUpperCase(),
}

const BYTES_METHODS: Methods<Uint8Array> = {
  decode: (bytes, encoding) => Bytes.from(bytes).toString(encodingOf(encoding)),
  hex: (bytes) => Bytes.from(bytes).toString('hex'),
}

function pop(owner: unknown, key: unknown): unknown {
  const value = get(owner, key)
  remove(owner, key)
  return value
}

const indexIn = (items: unknown[], item: unknown): number =>
  found(
    items.findIndex((each) => equals(each, item)),
    item,
  )

const LIST_METHODS: Methods<unknown[]> = {
  append: (items, item) => void items.push(item),
  extend: (items, more) => list(more).forEach((item) => items.push(item)),
  insert: (items, at, item) => void items.splice(at, 0, item),
  remove: (items, item) => remove(items, indexIn(items, item)),
  pop: (items, at = -1) => pop(items, at),
  index: indexIn,
  count: (items, item) => items.filter((each) => equals(each, item)).length,
  copy: (items) => [...items],
  clear: (items) => void items.splice(0),
  reverse: (items) => void items.reverse(),
  sort,
}

const DICT_METHODS: Methods<Map<unknown, Value>> = {
  clear: (map) => map.clear(),
  get: (map, key, fallback = null) => (contains(map, key) ? get(map, key) : fallback),
  keys: list,
  values: (map) => entriesOf(map).map(([, value]) => value),
  items: entriesOf,
  copy: (map) => dict(map),
  pop: (map, key, ...fallback) => (contains(map, key) || fallback.length === 0 ? pop(map, key) : fallback[0]),
  setdefault(map, key, fallback = null) {
    if (!contains(map, key)) put(map, key, fallback)
    return get(map, key)
  },
  update(map, more) {
    if (map instanceof CounterMap) map.count(more)
    else for (const [key, value] of dict(more)) put(map, key, value)
  },
  most_common: mostCommon,
}

const folded =
  (operator: Callable) =>
  (items: Set<unknown>, ...others: unknown[]): Set<unknown> =>
    others.reduce<Set<unknown>>((result, other) => operator(result, set(iterate(other))), set(items))

const SET_METHODS: Methods<Set<unknown>> = {
  add: (items, item) => void items.add(item),
  discard: (items, item) => void items.delete(item),
  remove(items, item) {
    if (!items.delete(item)) throw new KeyError(repr(item))
  },
  update: (items, ...others) => others.flatMap(list).forEach((item) => items.add(item)),
  copy: (items) => set(items),
  clear: (items) => items.clear(),
  union: folded(or_),
  intersection: folded(and_),
  difference: folded(sub),
  symmetric_difference: folded(xor),
  issubset: (items, other) => folded(sub)(items, other).size === 0,
  issuperset: (items, other) => list(other).every((item) => items.has(item)),
  isdisjoint: (items, other) => !list(other).some((item) => items.has(item)),
}

const DATE_METHODS: Methods<Date> = {
  strftime,
  isoformat,
  isocalendar,
  replace: replaced,
  weekday,
  isoweekday: (value) => weekday(value) + 1,
  date: dateOf,
  time(value) {
    const { hour, minute, second, microsecond } = clockOf(value)
    return time(hour, minute, second, microsecond)
  },
  timestamp: (value) => asFloat(value.getTime() / 1000),
}

const DECIMAL_METHODS: Methods<Decimal> = {
  quantize: (value, unit, rounding) => quantize(value, unit, rounding?.rounding ?? rounding),
}

/** `row.asDict()`, as a `Map`. */
export function asDict(row: Row | null, recursive: boolean | { recursive: boolean } = false): Map<string, Value> {
  const isDeep = typeof recursive === 'object' ? recursive.recursive : recursive
  const convert = (value: unknown): unknown => {
    if (isRow(value)) return asDict(value, true)
    if (value instanceof Map) return dict([...value].map(([key, item]) => [key, convert(item)]))
    return Array.isArray(value) ? value.map(convert) : value
  }
  const names = (row as Row).__fields__
  return new Map(cellsOf(row as Row).map((value, i) => [names[i], isDeep ? convert(value) : value]))
}

/** `copy.copy`, and with `each`, a copy whose items are passed through it. */
export function copy<T>(value: T, each = (item: unknown): unknown => item): T {
  if (Array.isArray(value)) return value.map((item) => each(item)) as T
  if (value instanceof Map) return dict([...value].map(([key, item]) => [key, each(item)])) as T
  if (value instanceof Set) return set(value) as T
  return typeof value === 'object' && !isRow(value) ? deepCopy(value) : value
}

export const deepcopy = <T>(value: T): T => copy(value, deepcopy)

function methodsOf(value: unknown): Methods<never> {
  if (typeof value === 'string') return STRING_METHODS
  if (Array.isArray(value)) return LIST_METHODS
  if (value instanceof Map || isPlainObject(value)) return DICT_METHODS
  if (value instanceof Set) return SET_METHODS
  if (value instanceof Uint8Array) return BYTES_METHODS
  if (value instanceof Decimal) return DECIMAL_METHODS
  return value instanceof Date ? DATE_METHODS : isRow(value) ? { asDict, _asdict: asDict } : {}
}

/** `owner.name(...args)`: Python's method for a string, list, dict, set or date, and the owner's own otherwise. */
export function invoke(owner: Value, name: string, ...args: unknown[]): Value {
  const methods = methodsOf(owner)
  if (Object.hasOwn(methods, name)) return methods[name](owner as never, ...args) ?? null
  if (typeof owner?.[name] === 'function') return owner[name](...args)
  throw new AttributeError(`'${typeNameOf(owner)}' object has no attribute '${name}'`)
}
