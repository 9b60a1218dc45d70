import { writeSync } from 'node:fs'
import { isMainThread } from 'node:worker_threads'
import { double } from '../../data/double'
import { REPR } from '../../data/printable'
import { isPlainObject, repr as plainRepr, str as plainStr } from '../../data/repr'
import { createRow } from '../../data/row'
import { defaultRepr } from './classes'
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

/** A small set of small ints comes out of CPython's table in order. */
function inHashOrder(items: Set<unknown>): Set<unknown> {
  const slots = items.size < 5 ? 8 : items.size < 20 ? 32 : 128
  const numbers = [...items].filter((item): item is number => Number.isInteger(item) && Number(item) >= 0)
  return numbers.length === items.size ? new Set(numbers.sort((a, b) => (a % slots) - (b % slots))) : items
}

function shaped(value: unknown, { head, parts }: Shape, tuple: (items: unknown[]) => unknown): unknown {
  if (typeof value === 'number') return head === 'float' ? double(value) : value
  if (value instanceof Set && tuple === printedTuple) value = inHashOrder(value)
  if (typeof value !== 'object' || value === null || REPR in value || (parts.length === 0 && head !== '(')) return value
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
  if (value instanceof Error) return `${value.name}(${plainRepr(value.message)})`
  return hasNoText(value) ? defaultRepr(value) : plainRepr(shaped(value, parseShape(shape), printedTuple))
}

/** Python's `str`, which is what `print` writes. The shape is that of `repr`. */
export function str(value: unknown, shape = '_'): string {
  if (value instanceof Error) return value.message
  return hasNoText(value) ? defaultRepr(value) : plainStr(shaped(value, parseShape(shape), printedTuple))
}

/** Python's `print`. On a worker it writes to standard error, as a Python worker does. */
export function print(...values: unknown[]): void {
  const line = values.map((value) => str(value)).join(' ')
  if (isMainThread) console.log(line)
  else writeSync(2, `${line}\n`)
}

/** Prints a value as a notebook or the Python prompt does: its `repr`, or nothing for `None`. */
export function display(value: unknown, shape = '_'): void {
  if (value !== null && value !== undefined) console.log(repr(value, shape))
}

/** Marks the floats in a value with `double`, so that Spark infers a double from `1.0`. */
export function doubles(value: unknown, shape: string): Value {
  return shaped(value, parseShape(shape), (items) => items)
}

/** Makes rows of the tuples in a value, so that Spark infers a struct from each, as it does in Python. */
export function structs(value: unknown, shape: string): Value {
  return shaped(value, parseShape(shape), (items) => createRow(undefined, items))
}
