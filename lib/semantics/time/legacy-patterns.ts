/** The patterns of Java's SimpleDateFormat in the US locale, for `spark.sql.legacy.timeParserPolicy=LEGACY`. */
import { SparkRuntimeException, notImplemented } from '../../data/errors/exceptions'
import { addLongs, fitsInt64, type Long } from '../../data/values/long'
import { civilFromDays, daysFromCivil, isValidDate, microOfDay, MICROS_PER_DAY, microsOfDays } from './calendar'
import { MICROS_PER_SECOND, MONTH_NAMES, WEEKDAY_NAMES, weekdayOf } from './calendar'
import { compileFormatter } from './pattern-format'
import { isField, type PatternField } from './pattern-syntax'
import { recentSecond, zoneNamed } from './zone-names'
import { dateInZone, findZone, fromLocal, toLocal, type Zone } from './zones'

type Kind = 'date' | 'timestamp'

function partsOf(pattern: string): (string | PatternField)[] {
  return [...pattern.matchAll(/([A-Za-z])\1*|'((?:[^']|'')*)'|[^]/g)].map(([text, letter, quoted]) => {
    if (quoted !== undefined) return quoted === '' ? "'" : quoted.replaceAll("''", "'")
    if (text === "'" || (letter && !'GyYMLwWDdFEuaHkKhmsSzZX'.includes(letter)) || text.startsWith('XXXX')) {
      const message = `The datetime pattern '${pattern}' is not valid: SimpleDateFormat has no ${text}.`
      throw new SparkRuntimeException('INVALID_DATETIME_PATTERN.WITH_SUGGESTION', message)
    }
    return letter ? { letter, count: text.length } : text
  })
}

const sundayOf = (days: number): number => days - ((weekdayOf(days) + 1) % 7)
const weekYearOf = (days: number): number => civilFromDays(sundayOf(days) + 6).year
const weekSince = (first: number, days: number): number => (sundayOf(days) - sundayOf(first)) / 7 + 1

/** The fields of a date that java.time lacks or counts otherwise. A week starts on Sunday, and may have one day. */
const DATE_NUMBERS: Readonly<Record<string, (days: number) => number>> = {
  Y: weekYearOf,
  w: (days) => weekSince(daysFromCivil(weekYearOf(days), 1, 1), days),
  W: (days) => weekSince(days - civilFromDays(days).day + 1, days),
  F: (days) => Math.ceil(civilFromDays(days).day / 7),
  u: (days) => weekdayOf(days) + 1,
}

function isNumber({ letter, count }: PatternField): boolean {
  return 'ML'.includes(letter) ? count < 3 : !'GEazZX'.includes(letter)
}

const START_OF_1900 = -2_208_988_800 * MICROS_PER_SECOND
const FIRST_GREGORIAN_DAY = daysFromCivil(1582, 10, 15)

/** How many days later a date is if it is read in the Julian calendar, as SimpleDateFormat reads the early ones. */
function julianLag(days: number): number {
  if (days >= FIRST_GREGORIAN_DAY) return 0
  const { year, month } = civilFromDays(days)
  const century = Math.floor((month > 2 ? year : year - 1) / 100)
  return century - Math.floor(century / 4) - 2
}

/** The instant whose weekday or zone SimpleDateFormat shows. Before 1900 it knows only today's standard time. */
function standIn(letter: string, micros: Long, zone: Zone): Long {
  if (micros >= START_OF_1900) return micros
  if ('zZX'.includes(letter)) return recentSecond(zone, false) * MICROS_PER_SECOND
  return 'Eu'.includes(letter) ? addLongs(micros, julianLag(dateInZone(micros, zone)) * MICROS_PER_DAY) : micros
}

function fieldPrinter(field: PatternField, zone: Zone): (micros: Long) => string {
  const { letter, count } = field
  if (!isNumber(field))
    return compileFormatter(letter.repeat('GaZ'.includes(letter) ? 1 : Math.min(count, 4)), 'timestamp', zone)
  const print =
    letter === 'S'
      ? (micros: Long) => Math.floor((microOfDay(toLocal(micros, zone)) % MICROS_PER_SECOND) / 1000)
      : letter in DATE_NUMBERS
        ? (micros: Long) => DATE_NUMBERS[letter](dateInZone(micros, zone))
        : compileFormatter(letter, 'timestamp', zone)
  const kept = count === 2 && 'yY'.includes(letter) ? -2 : 0
  return (micros) => String(print(micros)).padStart(count, '0').slice(kept)
}

export function compileLegacyFormatter(pattern: string, kind: Kind, zone: Zone): (value: Long) => string {
  const printers = partsOf(pattern).map((part) => {
    if (!isField(part)) return () => part
    const print = fieldPrinter(part, zone)
    return (micros: Long) => print(standIn(part.letter, micros, zone))
  })
  return (value) => {
    const micros = kind === 'date' ? fromLocal(microsOfDays(Number(value)), zone) : value
    return printers.map((print) => print(micros)).join('')
  }
}

const NAMES: Readonly<Record<string, readonly string[]>> = {
  M: MONTH_NAMES,
  L: MONTH_NAMES,
  E: WEEKDAY_NAMES,
  a: ['AM', 'PM'],
  G: ['BC', 'AD'],
}
const RANGES: Readonly<Record<string, readonly [number, number]>> = {
  y: [1, 300_000],
  H: [0, 23],
  k: [1, 24],
  K: [0, 11],
  h: [1, 12],
  m: [0, 59],
  s: [0, 59],
  S: [0, 999],
}

/** A number takes all the digits that there are, unless another number follows it at once. */
function shapeOf(field: PatternField, next: string | PatternField | undefined): string {
  const { letter, count } = field
  if (letter in DATE_NUMBERS) throw notImplemented(`Reading the field ${letter} of a legacy datetime pattern`)
  if (isNumber(field)) return isField(next) && isNumber(next) ? `\\d{1,${count}}` : '\\d+'
  if (letter in NAMES) return [...NAMES[letter], ...NAMES[letter].map((name) => name.slice(0, 3))].join('|')
  if (letter === 'X') return `Z|[+-]\\d\\d${['', '\\d\\d', ':\\d\\d'][count - 1]}`
  return 'GMT[+-]\\d\\d?:\\d\\d|[+-]\\d{4}|[A-Z]{3,4}'
}

function numberOf(field: PatternField, text: string, lenient: boolean): number {
  const { letter, count } = field
  if (letter in NAMES && !isNumber(field))
    return NAMES[letter].findIndex((name) => name.toLowerCase().startsWith(text.toLowerCase())) + 1
  if (letter === 'S' && lenient) return (Number(text) * 1000) / 10 ** count
  if (letter !== 'y' || count > 2 || text.length !== 2) return Number(text)
  // A year of two digits lies in the hundred years that began 80 years ago.
  const first = new Date().getUTCFullYear() - 80
  return first + ((Number(text) + 100 - (first % 100)) % 100)
}

function localMicros(fields: Partial<Record<string, number>>, lenient: boolean): Long | null {
  const { y = 1970, M = fields.L ?? 1, d = 1, D, E, G, a = 1, h = fields.K ?? 0, k, m = 0, s = 0, S = 0 } = fields
  const year = G === 1 ? 1 - y : y
  const days =
    D === undefined
      ? daysFromCivil(year + Math.floor((M - 1) / 12), ((M + 11) % 12) + 1, 1) + d - 1
      : daysFromCivil(year, 1, 1) + D - 1
  const isOutside = ([letter, [min, max]]: (typeof ranges)[number]): boolean =>
    fields[letter]! < min || fields[letter]! > max
  const ranges = Object.entries(RANGES)
  const date = civilFromDays(days)
  const isReal =
    D === undefined
      ? isValidDate(year, M, d)
      : date.year === year && date.month === (fields.M ?? date.month) && date.day === (fields.d ?? date.day)
  const isOtherDay = E !== undefined && fields.d !== undefined && E !== weekdayOf(days) + 1
  if (!lenient && (!isReal || isOtherDay || ranges.some(isOutside))) return null
  const hour = fields.H ?? (k === undefined ? (h % 12) + (a - 1) * 12 : k % 24)
  const micros = Math.round(((hour * 60 + m) * 60 + s) * MICROS_PER_SECOND + S * 1000)
  return Number.isSafeInteger(micros) && Math.abs(days) < 2 ** 27 ? microsOfDays(days, micros) : null
}

/** Text after the pattern's end is ignored. If `lenient`, as for files, 30 February is a day in March. */
export function compileLegacyParser(
  pattern: string,
  kind: Kind,
  zone: Zone,
  lenient: boolean,
): (text: string) => Long | null {
  const steps = partsOf(pattern).map((part, i, parts) =>
    isField(part) ? { field: part, shape: new RegExp(`[ \\t]*(${shapeOf(part, parts[i + 1])})`, 'iy') } : part,
  )
  return (text) => {
    const fields: Partial<Record<string, number>> = {}
    let [at, own]: [number, Zone | undefined] = [0, zone]
    for (const step of steps) {
      if (typeof step === 'string') {
        if (!text.startsWith(step, at)) return null
        at += step.length
        continue
      }
      const { field, shape } = step
      shape.lastIndex = at
      const found = shape.exec(text)?.[1]
      if (found === undefined) return null
      at = shape.lastIndex
      if ('zZX'.includes(field.letter)) own = (/\d/.test(found) ? findZone : zoneNamed)(found.toUpperCase())
      else fields[field.letter] = numberOf(field, found, lenient)
    }
    const local = own && localMicros(fields, lenient)
    if (local === null || local === undefined || !fitsInt64(local)) return null
    const micros = fromLocal(local, own!)
    return kind === 'date' ? dateInZone(micros, zone) : micros
  }
}
