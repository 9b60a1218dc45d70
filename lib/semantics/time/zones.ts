import { readSetting, type Settings } from '../../conf/setting'
import { TIME_ZONE } from '../../conf/settings/sql-settings'
import { DateTimeException } from '../../data/errors/exceptions'
import { addLongs, floorDivide, type Long } from '../../data/values/long'
import {
  DAYS_PER_CYCLE,
  daysFromCivil,
  daysOfMicros,
  MICROS_PER_SECOND,
  microsOfDays,
  SECONDS_PER_DAY,
} from './calendar'

/** Offsets are seconds east of Greenwich. */
export interface Zone {
  /** As Java normalizes it: `Europe/Paris`, `+01:00`, `Z`. */
  readonly id: string
  /** Present when the offset never changes. */
  readonly fixedOffset?: number
  offsetAt(epochSecond: number): number
}

function fixedZone(id: string, offset: number): Zone {
  return { id, fixedOffset: offset, offsetAt: () => offset }
}

export const UTC: Zone = fixedZone('UTC', 0)

/** Six days: no zone has changed its offset twice within so short a time. */
const SPAN = 2 ** 19
const BEFORE_ALL_RULES = daysFromCivil(1800, 1, 1) * SECONDS_PER_DAY
const AFTER_ALL_RULES = daysFromCivil(2100, 1, 1) * SECONDS_PER_DAY
const SECONDS_PER_CYCLE = DAYS_PER_CYCLE * SECONDS_PER_DAY

interface Transition {
  readonly at: number
  readonly before: number
  readonly after: number
}

/** Intl is slow and tells only one instant's offset, so each span of time is asked about once. */
class RegionZone implements Zone {
  readonly #format: Intl.DateTimeFormat
  readonly #spans = new Map<number, number | Transition>()

  constructor(
    readonly id: string,
    format: Intl.DateTimeFormat,
  ) {
    this.#format = format
  }

  offsetAt(epochSecond: number): number {
    const second =
      epochSecond > AFTER_ALL_RULES
        ? AFTER_ALL_RULES + ((epochSecond - AFTER_ALL_RULES) % SECONDS_PER_CYCLE)
        : Math.max(epochSecond, BEFORE_ALL_RULES)
    const index = Math.floor(second / SPAN)
    let span = this.#spans.get(index)
    if (span === undefined) this.#spans.set(index, (span = this.#survey(index * SPAN)))
    if (typeof span === 'number') return span
    return second < span.at ? span.before : span.after
  }

  #survey(start: number): number | Transition {
    let [low, high] = [start, start + SPAN]
    const [before, after] = [this.#ask(low), this.#ask(high)]
    if (before === after) return before
    while (high - low > 1) {
      const middle = Math.floor((low + high) / 2)
      if (this.#ask(middle) === before) low = middle
      else high = middle
    }
    return { at: high, before, after }
  }

  #ask(epochSecond: number): number {
    const [, offset] = this.#format.format(epochSecond * 1000).split('GMT')
    return parseOffset(offset.replace('\u2212', '-')) ?? 0
  }
}

/** The three-letter names that Java keeps for compatibility. */
// prettier-ignore
const SHORT_IDS = new Map(Object.entries({
  ACT: 'Australia/Darwin', AET: 'Australia/Sydney', AGT: 'America/Argentina/Buenos_Aires', ART: 'Africa/Cairo',
  AST: 'America/Anchorage', BET: 'America/Sao_Paulo', BST: 'Asia/Dhaka', CAT: 'Africa/Harare',
  CNT: 'America/St_Johns', CST: 'America/Chicago', CTT: 'Asia/Shanghai', EAT: 'Africa/Addis_Ababa',
  ECT: 'Europe/Paris', IET: 'America/Indiana/Indianapolis', IST: 'Asia/Kolkata', JST: 'Asia/Tokyo',
  MIT: 'Pacific/Apia', NET: 'Asia/Yerevan', NST: 'Pacific/Auckland', PLT: 'Asia/Karachi', PNT: 'America/Phoenix',
  PRT: 'America/Puerto_Rico', PST: 'America/Los_Angeles', SST: 'Pacific/Guadalcanal', VST: 'Asia/Ho_Chi_Minh',
  EST: '-05:00', MST: '-07:00', HST: '-10:00',
}))

const OFFSET = /^([+-])(?:(\d\d?)|(\d\d?):(\d\d?)|(\d\d?):(\d\d):(\d\d)|(\d\d)(\d\d)(\d\d)?)$/

function parseOffset(text: string): number | undefined {
  const match = OFFSET.exec(text)
  if (!match) return undefined
  const [hours, minutes = 0, seconds = 0] = match.slice(2).filter(Boolean).map(Number)
  const total = hours * 3600 + minutes * 60 + seconds
  if (minutes > 59 || seconds > 59 || total > 18 * 3600) return undefined
  return match[1] === '-' ? 0 - total : total
}

/** `+01:00`, with seconds only if there are any. */
export function offsetText(offset: number): string {
  const size = Math.abs(offset)
  const parts = [Math.floor(size / 3600), Math.floor(size / 60) % 60, ...(size % 60 ? [size % 60] : [])]
  return (offset < 0 ? '-' : '+') + parts.map((part) => String(part).padStart(2, '0')).join(':')
}

function createZone(id: string): Zone | undefined {
  if (/^(Z|UTC?|GMT|Etc\/(UTC|GMT))$/.test(id)) return fixedZone(id, 0)
  const [, prefix = '', digits] = /^(UTC?|GMT)?([+-].*)$/.exec(id) ?? []
  if (digits === undefined) return createRegion(id)
  const offset = parseOffset(digits)
  if (offset === undefined) return undefined
  return fixedZone(offset === 0 ? prefix || 'Z' : prefix + offsetText(offset), offset)
}

function createRegion(id: string): Zone | undefined {
  // Intl ignores case, and Java does not.
  if (!/^[A-Z][\w+-]*(\/[A-Z][\w+-]*){0,2}$/.test(id)) return undefined
  try {
    const format = new Intl.DateTimeFormat('en-US', { timeZone: id, timeZoneName: 'longOffset', hour: 'numeric' })
    const known = format.resolvedOptions().timeZone
    return known !== id && known.toLowerCase() === id.toLowerCase() ? undefined : new RegionZone(id, format)
  } catch {
    return undefined
  }
}

/** Names come from data too, so the cache is bounded. */
const MAX_CACHED_ZONES = 4096
const zones = new Map<string, Zone | undefined>()

export function findZone(id: string): Zone | undefined {
  const cached = zones.get(id)
  if (cached || zones.has(id)) return cached
  if (zones.size >= MAX_CACHED_ZONES) zones.clear()
  const zone = createZone(SHORT_IDS.get(id) ?? id)
  zones.set(id, zone)
  return zone
}

export function zoneOf(id: string): Zone {
  const zone = findZone(id)
  if (zone) return zone
  const message = `'${id}' is not a time zone. Give a region such as Europe/Paris or an offset such as +01:00.`
  throw new DateTimeException('INVALID_TIMEZONE', message, { parameters: { timeZone: id } })
}

export function sessionZone(settings: Settings): Zone {
  return zoneOf(settings[TIME_ZONE.key] ?? readSetting(settings, TIME_ZONE))
}

export function secondsOfMicros(micros: Long): number {
  if (typeof micros === 'bigint') return Number(floorDivide(micros, MICROS_PER_SECOND))
  const seconds = Math.floor(micros / MICROS_PER_SECOND)
  return seconds * MICROS_PER_SECOND > micros ? seconds - 1 : seconds
}

export function offsetOf(micros: Long, zone: Zone): number {
  return zone.fixedOffset ?? zone.offsetAt(secondsOfMicros(micros))
}

/** The zone's wall-clock time at an instant, as microseconds since 1970-01-01 00:00. */
export function toLocal(micros: Long, zone: Zone): Long {
  return zone.fixedOffset === 0 ? micros : addLongs(micros, offsetOf(micros, zone) * MICROS_PER_SECOND)
}

/**
 * The instant of a wall-clock time. One that the clocks skipped moves forward by the gap. One that they showed twice
 * is the earlier, unless `preferredOffset` is the later one's.
 */
export function fromLocal(local: Long, zone: Zone, preferredOffset?: number): Long {
  if (zone.fixedOffset === 0) return local
  const offset = zone.fixedOffset ?? offsetOfLocal(secondsOfMicros(local), zone, preferredOffset)
  return addLongs(local, 0 - offset * MICROS_PER_SECOND)
}

function offsetOfLocal(second: number, zone: Zone, preferred: number | undefined): number {
  const before = zone.offsetAt(second - SECONDS_PER_DAY)
  const after = zone.offsetAt(second + SECONDS_PER_DAY)
  if (before === after || zone.offsetAt(second - after) !== after) return before
  return preferred === after || zone.offsetAt(second - before) !== before ? after : before
}

export function dateInZone(micros: Long, zone: Zone): number {
  return daysOfMicros(toLocal(micros, zone))
}

export function startOfDay(days: number, zone: Zone): Long {
  return fromLocal(microsOfDays(days), zone)
}
