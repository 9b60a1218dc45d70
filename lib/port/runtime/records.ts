/** Named tuples, enums and dataclasses. */
import { REPR } from '../../data/js/printable'
import { repr } from '../../data/js/repr'
import { createRow, type Row } from '../../data/js/row'
import { takeKeyword, takeKeywords } from './calling'
import { cellsOf, dict } from './containers'
import { TypeError, ValueError } from './errors'
import { equals } from './operators'
import type { Value } from './value'

/** `collections.namedtuple`. Its tuples are rows, which is what Spark takes them for. */
export function namedtuple(
  fields: string | readonly string[],
  defaults: readonly unknown[] = [],
): (...args: Value[]) => Row {
  const names = typeof fields === 'string' ? fields.trim().split(/[\s,]+/) : fields
  const required = names.length - defaults.length
  const make = (...args: Value[]): Row => {
    const named = takeKeywords(args)
    const values = names.map((name, i) => {
      if (i < args.length) return args[i]
      return i < required ? takeKeyword(named, name) : takeKeyword(named, name, defaults[i - required])
    })
    if (args.length > names.length || named.size > 0) throw new TypeError(`the fields are ${names.join(', ')}`)
    return createRow(names, values)
  }
  return Object.assign(make, { _fields: names, _make: (values: Iterable<unknown>) => make(...values) })
}

/** `row._replace(name=value)`. */
export function replaceFields(row: Row, changes: Readonly<Record<string, unknown>>): Row {
  const names = row.__fields__
  const unknown = Object.keys(changes).find((name) => !names.includes(name))
  if (unknown) throw new ValueError(`Got unexpected field names: ${repr([unknown])}`)
  return createRow(
    names,
    cellsOf(row).map((value, i) => (Object.hasOwn(changes, names[i]) ? changes[names[i]] : value)),
  )
}

/** `dataclasses.asdict`. */
export function asdict(value: Value): Value {
  if (typeof value?._asdict === 'function') return asdict(value._asdict())
  if (value instanceof Map) return dict([...value].map(([key, item]) => [key, asdict(item)]))
  return Array.isArray(value) ? value.map(asdict) : value
}

/** `enum.Enum`. The members are the static fields of the class that extends it. */
export class Enum {
  constructor(
    readonly name: string,
    readonly value: Value,
  ) {}

  static [Symbol.iterator](): Iterator<Value> {
    return Object.values(this).values()
  }

  /** The member with a value. */
  static of(value: unknown): Value {
    const member = Object.values(this).find((each: Enum) => equals(each.value, value))
    if (member) return member
    throw new ValueError(`${repr(value)} is not a valid ${this.name}`)
  }

  equals(other: unknown): boolean {
    return other instanceof Enum && String(other) === String(this)
  }

  toString(): string {
    return `${this.constructor.name}.${this.name}`
  }

  [REPR](): string {
    return `<${this}: ${repr(this.value)}>`
  }
}
