import { double } from '../../data/double'
import { REPR } from '../../data/printable'
import { isPlainObject, repr as plainRepr, str as plainStr } from '../../data/repr'
import type { Value } from './value'

/** `float`, `_`, or brackets around more shapes, as in `[(str, float)]`. A last `...` repeats the shape before it. */
interface Shape {
  readonly head: string
  readonly parts: readonly Shape[]
}

const shapes = new Map<string, Shape>()

function parseShape(text: string): Shape {
  const tokens = (text.match(/[\w.]+|[()[\]{}]/g) ?? []).reverse()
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
  if (typeof value === 'number') return head === 'float' ? double(value) : value
  if (parts.length === 0) return value
  const part = (item: unknown, i: number): unknown => shaped(item, parts[Math.min(i, parts.length - 1)], tuple)
  if (Array.isArray(value)) return head === '(' ? tuple(value.map(part)) : value.map(part)
  if (value instanceof Set) return new Set(Array.from(value, part))
  if (!(value instanceof Map)) return value
  return new Map(Array.from(value, ([key, item]) => [part(key, 0), part(item, 1)]))
}

function printedTuple(items: unknown[]): object {
  const toString = (): string => `(${items.map((item) => plainRepr(item)).join(', ')}${items.length === 1 ? ',' : ''})`
  return { [REPR]: toString, toString }
}

/** Python's `repr`. The shape, such as `'[(str, float)]'`, says which arrays are tuples and which numbers are floats. */
export function repr(value: unknown, shape = '_'): string {
  if (value instanceof Error) return `${value.name}(${plainRepr(value.message)})`
  return plainRepr(shaped(value, parseShape(shape), printedTuple))
}

/** Python's `str`, which is what `print` writes. The shape is that of `repr`. */
export function str(value: unknown, shape = '_'): string {
  if (value instanceof Error) return value.message
  const hasOwnText = typeof value === 'object' && value !== null && !isPlainObject(value) && REPR in value
  return hasOwnText ? plainStr(value) : plainStr(shaped(value, parseShape(shape), printedTuple))
}

/** Prints a value as a notebook or the Python prompt does: its `repr`, or nothing for `None`. */
export function display(value: unknown, shape = '_'): void {
  if (value !== null && value !== undefined) console.log(repr(value, shape))
}

/** Marks the floats in a value with `double`, so that Spark infers a double from `1.0`. */
export function doubles(value: unknown, shape: string): Value {
  return shaped(value, parseShape(shape), (items) => items)
}
