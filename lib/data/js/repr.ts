import { Bytes, host } from '../../host/index'
import { isFloating, type DataType } from '../types/data-types'
import { floatRepr, isWhole } from './double'
import { LocalDate, dateTimeRepr, dateTimeText } from './js-dates'
import { REPR } from './printable'

const { isUint8Array } = host.values

/** Python's `repr` of the value's counterpart. The `type`, where known, tells `1.0` from `1`. */
export function repr(value: unknown, type?: DataType): string {
  switch (typeof value) {
    case 'undefined':
      return 'None'
    case 'boolean':
      return value ? 'True' : 'False'
    case 'number':
      return isWhole(value) && !(type && isFloating(type)) ? String(value) : floatRepr(value)
    case 'string':
      return stringRepr(value)
    case 'object':
    case 'function':
      return value === null ? 'None' : objectRepr(value, type)
    default:
      return String(value)
  }
}

/** Python's `str`: what `print` writes. */
export function str(value: unknown, type?: DataType): string {
  if (typeof value === 'string') return value
  if (value instanceof Date) return value instanceof LocalDate ? value.toString() : dateTimeText(value)
  const hasOwnText = typeof value === 'object' && value !== null && REPR in value
  return hasOwnText ? String(value) : repr(value, type)
}

export function isPlainObject(value: unknown): value is Readonly<Record<string, unknown>> {
  if (typeof value !== 'object' || value === null) return false
  const prototype: unknown = Object.getPrototypeOf(value)
  // Any realm's Object.prototype will do: test runners load modules in a context of their own.
  return prototype === null || Object.getPrototypeOf(prototype) === null
}

/** The name of a value's type, for error messages. */
export function typeNameOf(value: unknown): string {
  if (value === null) return 'null'
  if (typeof value !== 'object') return typeof value
  return (Object.getPrototypeOf(value) as object | null)?.constructor?.name || 'object'
}

function objectRepr(value: object, type?: DataType): string {
  if (REPR in value) return (value[REPR] as () => string)()
  if (value instanceof Date) return dateTimeRepr(value)
  if (isUint8Array(value)) return bytesRepr(value)
  if (Array.isArray(value)) {
    const element = type?.kind === 'array' ? type.element : undefined
    return `[${value.map((item) => repr(item, element)).join(', ')}]`
  }
  if (value instanceof Set) return value.size ? `{${[...value].map((item) => repr(item)).join(', ')}}` : 'set()'
  if (!(value instanceof Map) && !isPlainObject(value)) {
    return value.toString === Object.prototype.toString ? `<${typeNameOf(value)} object>` : String(value)
  }
  const map = type?.kind === 'map' ? type : undefined
  const entries: [unknown, unknown][] = value instanceof Map ? [...value] : Object.entries(value)
  return `{${entries.map(([key, item]) => `${repr(key, map?.key)}: ${repr(item, map?.value)}`).join(', ')}}`
}

const ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t', "'": "\\'" }

function stringRepr(text: string): string {
  return quote(text, /['\\\p{C}\p{Z}]/gu)
}

export function bytesRepr(bytes: Uint8Array): string {
  return `b${quote(Bytes.from(bytes).toString('latin1'), /['\\]|[^ -~]/g)}`
}

function quote(text: string, special: RegExp): string {
  const mark = text.includes("'") && !text.includes('"') ? '"' : "'"
  const body = text.replace(special, (char) => {
    if (char === ' ' || (char === "'" && mark === '"')) return char
    const code = char.codePointAt(0) as number
    const [letter, digits] = code < 0x100 ? ['x', 2] : code < 0x10000 ? ['u', 4] : ['U', 8]
    return ESCAPES[char] ?? `\\${letter}${code.toString(16).padStart(digits, '0')}`
  })
  return `${mark}${body}${mark}`
}
