import { Decimal } from '../../data/js/decimal'
import { Double } from '../../data/js/double'
import { LocalDate, microsOfTimestampNtz } from '../../data/js/js-dates'
import { isRow, rowValues } from '../../data/js/row'
import { type Long, floorDivide, floorModulo, readInt64, writeInt64 } from '../../data/values/long'
import { Bytes, host } from '../../host/index'
import { identityText } from './identity'
import { siphash13 } from './siphash'

/** Python hashes a number as its value modulo this prime, so that equal numbers of any type hash alike. */
const MODULUS = 2n ** 61n - 1n
const INVERSE_OF_TEN = 2075258708292324556n
const INFINITY_HASH = 314159

/** The latest hash, as its low and high words: a 64-bit value would otherwise need a `bigint` for each key. */
const hash = new Int32Array(2)
let text = Bytes.alloc(1024)
let textWords = new Int32Array(text.buffer)

/** What `portable_hash` gives. */
export function hashOf(key: unknown): number | bigint {
  computeHash(key)
  return readInt64(hash, 0)
}

/** Stands for `portable_hash(key) % numPartitions` in Python, where the result is never negative. */
export function hashPartition(key: unknown, numPartitions: number): number {
  computeHash(key)
  // By 16 bits at a time the sums stay small integers, whose remainders are far quicker than those of doubles.
  if (numPartitions < 2 ** 14) {
    const high = (hash[1] % numPartitions) + numPartitions
    return (((((high << 16) | (hash[0] >>> 16)) % numPartitions) << 16) | (hash[0] & 0xffff)) % numPartitions
  }
  const remainder = ((hash[1] % numPartitions) * (2 ** 32 % numPartitions) + (hash[0] >>> 0)) % numPartitions
  return remainder < 0 ? remainder + numPartitions : remainder + 0
}

function computeHash(key: unknown): void {
  if (typeof key === 'string') hashString(key)
  else if (typeof key === 'number') setHash(numberHash(key))
  else if (Array.isArray(key)) hashTuple(key)
  else if (key === null || key === undefined || typeof key === 'boolean') setHash(Number(key ?? 0))
  else if (typeof key === 'bigint') setHash(key % MODULUS)
  else if (isRow(key)) hashTuple(rowValues(key))
  else if (key instanceof Double) setHash(numberHash(key.value))
  else if (key instanceof Decimal) setHash(decimalHash(key))
  else if (host.values.isUint8Array(key)) hashBytes(key)
  else if (host.values.isDate(key)) hashBytes(dateState(key))
  // Python cannot hash a dict or a set, so any hash that follows equality will do.
  else hashString(identityText(key))
}

/** -1 is how CPython signals an error, so no hash has that value. */
function setHash(value: Long): void {
  writeInt64(hash, 0, value === -1 || value === -1n ? -2 : value)
}

function numberHash(value: number): Long {
  if (Number.isSafeInteger(value)) return value
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 0 : Math.sign(value) * INFINITY_HASH
  // 2^61 is 1 modulo the prime, so scaling by it changes nothing.
  let whole = value
  while (!Number.isInteger(whole)) whole *= 2 ** 61
  return BigInt(whole) % MODULUS
}

function decimalHash({ unscaled, scale }: Decimal): bigint {
  return (unscaled * (scale < 0 ? 10n : INVERSE_OF_TEN) ** BigInt(Math.abs(scale))) % MODULUS
}

function hashTuple(items: readonly unknown[]): void {
  let low = 0x345678
  let high = 0
  for (const item of items) {
    computeHash(item)
    const product = ((low ^ hash[0]) >>> 0) * 1000003
    high = (Math.imul(high ^ hash[1], 1000003) + Math.floor(product / 2 ** 32)) & 0x7fffffff
    low = product | 0
  }
  hash[0] = low ^ items.length
  hash[1] = high
}

/** CPython hashes a string's storage, which has 1, 2 or 4 bytes a character: as few as its widest one allows. */
function hashString(key: string): void {
  makeRoom(4 * key.length)
  if (!/[\u0100-\uffff]/.test(key)) return hashText(text.write(key, 0, 'latin1'))
  if (!/[\u{10000}-\u{10ffff}]/u.test(key)) return hashText(text.write(key, 0, 'utf16le'))
  let count = 0
  for (const character of key) textWords[count++] = character.codePointAt(0) as number
  hashText(4 * count)
}

function hashBytes(bytes: Uint8Array): void {
  makeRoom(bytes.length)
  text.set(bytes)
  hashText(bytes.length)
}

function hashText(length: number): void {
  if (length === 0) return setHash(0)
  for (let i = length; i <= (length | 7); i++) text[i] = 0
  siphash13(textWords, length, hash)
}

function makeRoom(bytes: number): void {
  if (bytes + 8 <= text.length) return
  text = Bytes.alloc(8 * Math.ceil(bytes / 4 + 1))
  textWords = new Int32Array(text.buffer)
}

/** The bytes in which Python keeps a `date`, or the `datetime` that PySpark would give. */
function dateState(value: Date): Uint8Array {
  if (Number.isNaN(value.getTime())) return new Uint8Array()
  const micros = microsOfTimestampNtz(value)
  const clock = new Date(Number(floorDivide(micros, 1000)))
  const day = [clock.getUTCFullYear() >> 8, clock.getUTCFullYear(), clock.getUTCMonth() + 1, clock.getUTCDate()]
  if (value instanceof LocalDate) return Uint8Array.from(day)
  const fraction = floorModulo(micros, 1e6)
  const time = [clock.getUTCHours(), clock.getUTCMinutes(), clock.getUTCSeconds()]
  return Uint8Array.from([...day, ...time, fraction >> 16, fraction >> 8, fraction])
}
