/** Reads text by a Java pattern, strictly but in any case, as Spark sets up java.time. */
import { type Long } from '../../data/values/long'
import { nanosOfMicros } from '../../data/values/nanos'
import {
  checkedMicros,
  civilFromDays,
  daysFromCivil,
  isLeapYear,
  isValidDate,
  microsOfDays,
  MONTH_NAMES,
  NANOS_PER_SECOND,
} from './calendar'
import { hasEra, isField, parsePattern, type PatternField, type PatternPart, type TemporalKind } from './pattern-syntax'
import { zoneNamed } from './zone-names'
import { findZone, fromLocal, type Zone } from './zones'

/** The places of the fields in `Parsed.fields`. */
const [YEAR, MONTH, DAY, DAY_OF_YEAR, ERA, HOUR, HOUR_OF_HALF, HALF, MINUTE, SECOND, NANO, JULIAN_DAY, SLOTS] =
  Array(13).keys()

/** One of these serves every row. A field that the text did not give is NaN. */
interface Parsed {
  readonly fields: Float64Array
  zone: Zone | undefined
}
/** Gives the position after what it read, or `FAILED`. */
type Step = (text: string, at: number, parsed: Parsed) => number
const FAILED = -1

/** The value is `null` for text that does not match. A timestamp is in `zone` unless the text has its own. */
export function compileParser(
  pattern: string,
  kind: TemporalKind,
  zone: Zone,
  precision = 6,
): (text: string) => Long | null {
  const parts = parsePattern(pattern, true, kind)
  const read = sequence(parts, hasEra(parts))
  const parsed: Parsed = { fields: new Float64Array(SLOTS), zone: undefined }
  return (text) => {
    parsed.fields.fill(NaN)
    parsed.zone = undefined
    if (read(text, 0, parsed) !== text.length) return null
    const [days, nanos] = [dateOf(parsed.fields), timeOf(parsed.fields)]
    if (Number.isNaN(days + nanos)) return null
    if (kind === 'time') return nanos
    if (kind === 'date') return days === (days | 0) ? days : null
    const local = microsOfDays(days, Math.floor(nanos / 1000))
    const micros = checkedMicros(kind === 'timestamp' ? fromLocal(local, parsed.zone ?? zone) : local)
    return precision > 6 ? nanosOfMicros(micros, nanos % 1000, precision) : micros
  }
}

function given(value: number, fallback: number): number {
  return value === value ? value : fallback
}

/** NaN if the fields do not make a date. Those that are absent come from 1970-01-01. */
function dateOf(fields: Float64Array): number {
  if (fields[JULIAN_DAY] === fields[JULIAN_DAY]) return fields[JULIAN_DAY] - 40_587
  const year = given(fields[ERA] === 0 ? 1 - fields[YEAR] : fields[YEAR], 1970)
  if (Number.isNaN(fields[DAY_OF_YEAR])) {
    const [month, day] = [given(fields[MONTH], 1), given(fields[DAY], 1)]
    return isValidDate(year, month, day) ? daysFromCivil(year, month, day) : NaN
  }
  if (fields[DAY_OF_YEAR] === 366 && !isLeapYear(year)) return NaN
  const days = daysFromCivil(year, 1, 1) + fields[DAY_OF_YEAR] - 1
  const { month, day } = civilFromDays(days)
  return given(fields[MONTH], month) === month && given(fields[DAY], day) === day ? days : NaN
}

function timeOf(fields: Float64Array): number {
  const hour = given(fields[HOUR], given(fields[HALF], 0) * 12 + given(fields[HOUR_OF_HALF], 0))
  const half = hour < 12 ? 0 : 1
  if (given(fields[HALF], half) !== half || given(fields[HOUR_OF_HALF], hour % 12) !== hour % 12) return NaN
  return (
    (hour * 3600 + given(fields[MINUTE], 0) * 60 + given(fields[SECOND], 0)) * NANOS_PER_SECOND + given(fields[NANO], 0)
  )
}

/** A field may be read twice, if both agree. */
function store({ fields }: Parsed, slot: number, value: number, end: number): number {
  if (given(fields[slot], value) !== value) return FAILED
  fields[slot] = value
  return end
}

function sequence(parts: readonly PatternPart[], withEra: boolean): Step {
  const steps = parts.map((part, i) => {
    if (typeof part === 'string') return literalStep(part)
    return isField(part)
      ? fieldStep(part, reservedAfter(parts, i), withEra)
      : optionalStep(sequence(part.optional, withEra))
  })
  return (text, start, parsed) => {
    let at = start
    for (let i = 0; i < steps.length && at !== FAILED; i++) at = steps[i](text, at, parsed)
    return at
  }
}

/** In `yyyyMMdd` the year leaves four digits for the fixed-width numbers that follow it. */
function reservedAfter(parts: readonly PatternPart[], index: number): number {
  let digits = 0
  for (let i = index + 1, part = parts[i]; isField(part) && isFixedWidth(part); part = parts[++i]) digits += part.count
  return digits
}

function isFixedWidth({ letter, count }: PatternField): boolean {
  return count === 2 ? 'yMLdHkKhms'.includes(letter) : letter === (count === 3 ? 'D' : count === 1 ? 'S' : '')
}

function matchesAt(text: string, at: number, lowerCase: string): boolean {
  return text.slice(at, at + lowerCase.length).toLowerCase() === lowerCase
}

function literalStep(literal: string): Step {
  const lowerCase = literal.toLowerCase()
  return (text, at) => (text.startsWith(literal, at) || matchesAt(text, at, lowerCase) ? at + literal.length : FAILED)
}

function optionalStep(step: Step): Step {
  const saved = new Float64Array(SLOTS)
  return (text, at, parsed) => {
    const { zone } = parsed
    saved.set(parsed.fields)
    const end = step(text, at, parsed)
    if (end !== FAILED) return end
    parsed.fields.set(saved)
    parsed.zone = zone
    return at
  }
}

function endOfDigits(text: string, start: number, most: number): number {
  let end = start
  while (end - start < most && text.charCodeAt(end) >= 48 && text.charCodeAt(end) <= 57) end++
  return end
}

function digitsValue(text: string, start: number, end: number): number {
  let value = 0
  for (let at = start; at < end; at++) value = value * 10 + text.charCodeAt(at) - 48
  return value
}

/** For each numeric letter: its slot, its range, and the modulus that turns 12 o'clock or 24:00 into 0. */
const NUMBERS: Readonly<Record<string, readonly [slot: number, min: number, max: number, modulus?: number]>> = {
  M: [MONTH, 1, 12],
  L: [MONTH, 1, 12],
  d: [DAY, 1, 31],
  D: [DAY_OF_YEAR, 1, 366],
  g: [JULIAN_DAY, 0, 2 ** 31],
  H: [HOUR, 0, 23],
  k: [HOUR, 1, 24, 24],
  K: [HOUR_OF_HALF, 0, 11],
  h: [HOUR_OF_HALF, 1, 12, 12],
  m: [MINUTE, 0, 59],
  s: [SECOND, 0, 59],
}
const MAX_DIGITS = 19

function fieldStep(field: PatternField, reserved: number, withEra: boolean): Step {
  const { letter, count } = field
  if (letter === 'y') return yearStep(count, reserved, withEra)
  if (letter === 'S') return fractionStep(count)
  if (letter === 'a') return nameStep(HALF, 0, ['AM', 'PM'])
  if (letter === 'G') return nameStep(ERA, 0, count === 4 ? ['Before Christ', 'Anno Domini'] : ['BC', 'AD'])
  if (count > 2 && (letter === 'M' || letter === 'L')) {
    return nameStep(MONTH, 1, count === 4 ? MONTH_NAMES : MONTH_NAMES.map((name) => name.slice(0, 3)))
  }
  if (!(letter in NUMBERS)) return zoneStep(field)
  const [slot, min, max, modulus] = NUMBERS[letter]
  const [widest, spared] = isFixedWidth(field) ? [count, 0] : [letter === 'D' && count === 2 ? 3 : MAX_DIGITS, reserved]
  return (text, at, parsed) => {
    const last = endOfDigits(text, at, widest + spared)
    if (last - at < count) return FAILED
    const end = Math.max(at + count, last - spared)
    const value = digitsValue(text, at, end)
    return value < min || value > max ? FAILED : store(parsed, slot, value === modulus ? 0 : value, end)
  }
}

/** Two letters read a year from 2000. From four letters up, a longer year needs a plus sign. */
function yearStep(count: number, reserved: number, withEra: boolean): Step {
  return (text, at, parsed) => {
    const sign = count !== 2 && (text[at] === '-' || text[at] === '+') ? text[at] : ''
    const start = at + sign.length
    const last = endOfDigits(text, start, count === 2 ? 2 : MAX_DIGITS + reserved)
    if (last - start < count) return FAILED
    const end = Math.max(start + count, last - reserved)
    const size = digitsValue(text, start, end)
    const needsPlus = count >= 4 && end - start > count
    if (sign === '-' ? size === 0 : needsPlus !== (sign === '+')) return FAILED
    const year = count === 2 ? 2000 + size : sign === '-' ? -size : size
    return size > 999_999_999 || (withEra && year < 1) ? FAILED : store(parsed, YEAR, year, end)
  }
}

function fractionStep(count: number): Step {
  return (text, at, parsed) => {
    const end = endOfDigits(text, at, count)
    return end === at ? FAILED : store(parsed, NANO, digitsValue(text, at, end) * 10 ** (9 - end + at), end)
  }
}

function nameStep(slot: number, first: number, names: readonly string[]): Step {
  const lowerCase = names.map((name) => name.toLowerCase())
  return (text, at, parsed) => {
    const index = lowerCase.findIndex((name) => matchesAt(text, at, name))
    return index < 0 ? FAILED : store(parsed, slot, first + index, at + names[index].length)
  }
}

/** The offsets that one to five `X`s read. */
const OFFSET_SHAPES = ['(\\d\\d)?', '\\d\\d', ':\\d\\d', '\\d\\d(\\d\\d)?', ':\\d\\d(:\\d\\d)?'].map(
  (rest) => `[+-]\\d\\d${rest}`,
)

function zoneShape({ letter, count }: PatternField): string {
  if (letter === 'X' || letter === 'x') return `${letter === 'X' ? 'Z|' : ''}${OFFSET_SHAPES[count - 1]}`
  if (letter === 'Z' && count !== 4) return count === 5 ? `Z|${OFFSET_SHAPES[4]}` : OFFSET_SHAPES[1]
  if (letter === 'Z' || letter === 'O')
    return count === 4 ? `GMT(${OFFSET_SHAPES[4]})?` : 'GMT([+-]\\d\\d?(:\\d\\d){0,2})?'
  return `(UTC?|GMT)?${OFFSET_SHAPES[4]}|[A-Z]\\w*(/[\\w+-]+)*`
}

function zoneStep(field: PatternField): Step {
  const shape = new RegExp(zoneShape(field), 'iy')
  const find = field.letter === 'z' || field.letter === 'v' ? zoneNamed : findZone
  return (text, at, parsed) => {
    shape.lastIndex = at
    const name = shape.exec(text)?.[0]
    if (name === undefined) return FAILED
    parsed.zone = find(name.includes('/') ? name : name.toUpperCase())
    return parsed.zone ? at + name.length : FAILED
  }
}
