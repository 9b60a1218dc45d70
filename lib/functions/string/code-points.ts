/** Spark counts code points, and JavaScript UTF-16 units. They agree unless the text holds a surrogate pair. */
import { SparkRuntimeException } from '../../data/errors/exceptions'
import { asBuffer } from '../../data/vectors/vector'
import type { Encoding } from '../../host/bytes'
import { Bytes, host } from '../../host/index'

/** V8 answers at once for text that it stores a byte a character. */
const SURROGATE = /[\ud800-\udfff]/

/** Something to index and slice by character: the text itself, if that will do. */
export function charactersOf(text: string): string | string[] {
  return SURROGATE.test(text) ? [...text] : text
}

export function characterCount(text: string): number {
  return charactersOf(text).length
}

export function sliceCharacters(text: string, start: number, end?: number): string {
  return SURROGATE.test(text) ? [...text].slice(start, end).join('') : text.slice(start, end)
}

/** SQL's `substring`: `position` counts from 1, or from the end if negative. */
export function substringOf(
  value: string | Uint8Array,
  position: number,
  count: number = 2 ** 31 - 1,
): string | Uint8Array {
  const units = typeof value === 'string' ? charactersOf(value) : value
  const start = position > 0 ? position - 1 : position < 0 ? units.length + position : 0
  const part = units.slice(Math.max(start, 0), Math.max(start + count, 0))
  return Array.isArray(part) ? part.join('') : part
}

export function checkTextLength(name: string, length: number): void {
  const { maxStringLength } = host.bytes
  if (length <= maxStringLength) return
  const message = `${name} would make a value of length ${length}, and the limit is ${maxStringLength}.`
  throw new SparkRuntimeException('EXCEED_LIMIT_LENGTH', message)
}

/** Small `Bytes` are a view of a shared pool, all of which a structured clone would carry along. */
export function bytesOf(text: string, encoding: Encoding = 'utf8'): Uint8Array {
  return new Uint8Array(Bytes.from(text, encoding))
}

/** Applies a function of text to bytes, with a character standing for each byte. */
export function overBytes(values: readonly Uint8Array[], f: (...texts: string[]) => string): Uint8Array {
  return bytesOf(f(...values.map((bytes) => asBuffer(bytes).toString('latin1'))), 'latin1')
}
