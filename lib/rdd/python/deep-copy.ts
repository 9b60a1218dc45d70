import { PySparkTypeError } from '../../data/errors/exceptions'
import { fromPortable, toPortable } from '../../data/js/portable-values'
import { host } from '../../host/index'
import { describeIfOpaque } from '../../scheduler/closure/instances'

/** Python's `copy.deepcopy`, which gives each partition or key a zero value of its own to change. */
export function deepCopy<T>(value: T, copies?: Map<object, unknown>): T {
  if (typeof value !== 'object' || value === null) return value
  const seen = copies ?? new Map<object, unknown>()
  if (seen.has(value)) return seen.get(value) as T
  const copyOf = <U>(item: U): U => deepCopy(item, seen)
  const portable = Array.isArray(value) ? undefined : toPortable(value)
  if (portable) return fromPortable(copyOf(portable)) as T
  const prototype = Object.getPrototypeOf(value) as object | null
  const opaque = describeIfOpaque(prototype)
  if (opaque) {
    const message = `The zero value holds ${opaque}, which cannot be copied. Use combineByKey or mapPartitions to make each one.`
    throw new PySparkTypeError('CANNOT_COPY_ZERO_VALUE', message)
  }
  const copy = emptyLike(value)
  if (Object.getPrototypeOf(copy) !== prototype) Object.setPrototypeOf(copy, prototype)
  seen.set(value, copy)
  if (host.values.isMap(value)) value.forEach((item, key) => Map.prototype.set.call(copy, copyOf(key), copyOf(item)))
  if (host.values.isSet(value)) value.forEach((item) => Set.prototype.add.call(copy, copyOf(item)))
  if (Array.isArray(value)) for (const item of value) (copy as unknown[]).push(copyOf(item))
  else if (!ArrayBuffer.isView(value)) {
    for (const key of Reflect.ownKeys(value)) {
      const property = Object.getOwnPropertyDescriptor(value, key) as PropertyDescriptor
      Object.defineProperty(copy, key, 'value' in property ? { ...property, value: copyOf(property.value) } : property)
    }
  }
  return copy as T
}

function emptyLike(value: object): object {
  if (Array.isArray(value)) return []
  if (host.values.isMap(value)) return new Map()
  if (host.values.isSet(value)) return new Set()
  const isSelfContained =
    ArrayBuffer.isView(value) ||
    host.values.isArrayBuffer(value) ||
    host.values.isDate(value) ||
    host.values.isRegExp(value)
  return isSelfContained ? structuredClone(value) : {}
}
