import { double } from '../../data/js/double'
import { REPR } from '../../data/js/printable'
import { isPlainObject, repr as plainRepr, str as plainStr } from '../../data/js/repr'
import { createRow, isRow } from '../../data/js/row'
import { host } from '../../host/index'
import { defaultRepr, type } from './classes'
import { CounterMap, DefaultMap, inHashOrder, mostCommon } from './containers'
import type { Value } from './value'

/** `float`, `_`, or brackets around more shapes, as in `[(str, float)]`. A last `...` repeats the shape before it,
 * and `Row.Point` is a named tuple. */
interface Shape {
  readonly head: string
  readonly parts: readonly Shape[]
}

const shapes = new Map<string, Shape>()

function parseShape(text: string): Shape {
  const tokens = (text.match(/[^\s,:()[\]{}]+|[()[\]{}]/g) ?? []).reverse()
  function read(): Shape {
    const [head, parts] = [tokens.pop() ?? '_', [] as Shape[]]
    if (!'([{'.includes(head)) return { head, parts }
    while (tokens.length > 0 && !')]}'.includes(tokens[tokens.length - 1])) parts.push(read())
    tokens.pop()
    return { head, parts: parts.filter((part) => part.head !== '...') }
  }
  const shape = shapes.get(text) ?? read()
  shapes.set(text, shape)
  return shape
}

function shaped(value: unknown, { head, parts }: Shape, tuple: (items: unknown[]) => unknown): unknown {
  if (typeof value === 'number') return head === 'float' ? double(value) : value + 0
  if (head.startsWith('Row.') && isRow(value) && tuple === printedTuple)
    return printedAs(head.slice(4) + plainRepr(value).slice(3))
  if (value instanceof CounterMap && tuple === printedTuple && value.size > 0)
    return printedAs(`Counter(${plainRepr(shaped(new Map(mostCommon(value)), { head, parts }, tuple))})`)
  if (value instanceof DefaultMap && tuple === printedTuple)
    return printedAs(
      `defaultdict(${type(value.factory())}, ${plainRepr(shaped(new Map(value), { head, parts }, tuple))})`,
    )
  if (value instanceof Set && tuple === printedTuple) value = inHashOrder(value)
  if (typeof value !== 'object' || value === null || REPR in value || (parts.length === 0 && head !== '(')) return value
  const part = (item: unknown, i: number): unknown => shaped(item, parts[Math.min(i, parts.length - 1)], tuple)
  if (Array.isArray(value)) return head === '(' ? tuple(value.map(part)) : value.map(part)
  if (value instanceof Set) return new Set(Array.from(value, part))
  if (!(value instanceof Map)) return value
  return new Map(Array.from(value, ([key, item]) => [part(key, 0), part(item, 1)]))
}

function printedAs(text: string): object {
  return { [REPR]: () => text, toString: () => text }
}

function tupleText(this: unknown[]): string {
  return `(${this.map((item) => plainRepr(item)).join(', ')}${this.length === 1 ? ',' : ''})`
}

function printedTuple(items: unknown[]): object {
  return Object.defineProperties(items, { [REPR]: { value: tupleText }, toString: { value: tupleText } })
}

function hasNoText(value: unknown): value is object {
  return (
    typeof value === 'object' &&
    value?.toString === Object.prototype.toString &&
    !isPlainObject(value) &&
    !(Symbol.iterator in value)
  )
}

/** Python's `repr`. The shape, such as `'[(str, float)]'`, says which arrays are tuples and which numbers are floats. */
export function repr(value: unknown, shape = '_'): string {
  if (value instanceof Error)
    return `${value.name}(${value.name === 'KeyError' ? value.message : plainRepr(value.message)})`
  return hasNoText(value) ? defaultRepr(value) : plainRepr(shaped(value, parseShape(shape), printedTuple))
}

/** Python's `str`, which is what `print` writes. The shape is that of `repr`. */
export function str(value: unknown, shape = '_'): string {
  if (value instanceof Error)
    return value.toString === Error.prototype.toString || 'getCondition' in value ? value.message : String(value)
  return hasNoText(value) ? defaultRepr(value) : plainStr(shaped(value, parseShape(shape), printedTuple))
}

/** Python's `print`. On a worker it writes to standard error, as a Python worker does. */
export function print(...values: unknown[]): void {
  const line = values.map((value) => str(value)).join(' ')
  if (host.threads.isMain) console.log(line)
  else host.system.stderr.write(`${line}\n`)
}

/** Prints a value as a notebook or the Python prompt does: its `repr`, or nothing for `None`. */
export function display(value: unknown, shape = '_'): void {
  if (value !== null && value !== undefined) console.log(repr(value, shape))
}

/** Marks the floats in a value with `double`, so that Spark infers a double from `1.0`. */
export function doubles(value: unknown, shape: string): Value {
  return shaped(value, parseShape(shape), (items) => items)
}

/** A copy whose floats and tuples print as such wherever it goes on this thread. */
export function typed(value: unknown, shape: string): Value {
  return shaped(value, parseShape(shape), (items) => printedTuple(items))
}

/** Makes rows of the tuples in a value, so that Spark infers a struct from each, as it does in Python. */
export function structs(value: unknown, shape: string): Value {
  return shaped(value, parseShape(shape), (items) => createRow(undefined, items))
}
