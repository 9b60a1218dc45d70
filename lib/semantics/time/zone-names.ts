/** The names of zones in patterns: `PST`, `Pacific Standard Time`. */
import { findZone, type Zone } from './zones'

type NameStyle = 'short' | 'long' | 'shortGeneric' | 'longGeneric'

const formats = new Map<string, Intl.DateTimeFormat>()

function intlName(locale: string, timeZone: string, timeZoneName: NameStyle, epochSecond: number): string {
  const key = `${locale} ${timeZone} ${timeZoneName}`
  let format = formats.get(key)
  if (!format) formats.set(key, (format = new Intl.DateTimeFormat(locale, { timeZone, timeZoneName })))
  const millis = Math.max(-8.64e15, Math.min(8.64e15, epochSecond * 1000))
  return format.formatToParts(millis).find(({ type }) => type === 'timeZoneName')?.value ?? timeZone
}

/** Each English locale abbreviates only the zones near it. */
const LOCALES = ['en-US', 'en-GB', 'en-AU', 'en-IN', 'en-ZA']

const HALF_YEAR = 182 * 86_400
const JANUARY_2024 = 1_705_000_000

/** A recent second at which the zone is on summer time, or is not. */
export function recentSecond(zone: Zone, isSummer: boolean): number {
  const julyIsSummer = zone.offsetAt(JANUARY_2024 + HALF_YEAR) > zone.offsetAt(JANUARY_2024)
  return JANUARY_2024 + (isSummer === julyIsSummer ? HALF_YEAR : 0)
}

export function zoneName(zone: Zone, second: number, long: boolean, generic: boolean): string {
  if (zone.fixedOffset !== undefined) {
    const id = zone.id.replace('Etc/', '')
    return (long && { UTC: 'Coordinated Universal Time', GMT: 'Greenwich Mean Time' }[id]) || id
  }
  // ICU has no names before 1970, where Java uses today's.
  const isSummer = (): boolean =>
    zone.offsetAt(second) - Math.min(zone.offsetAt(second - HALF_YEAR), zone.offsetAt(second + HALF_YEAR)) >= 1800
  const epochSecond = second < 0 ? recentSecond(zone, isSummer()) : second
  const longName = intlName('en-US', zone.id, generic ? 'longGeneric' : 'long', epochSecond)
  if (long || longName.startsWith('GMT')) return longName
  for (const locale of LOCALES) {
    const name = intlName(locale, zone.id, generic ? 'shortGeneric' : 'short', epochSecond)
    if (/^[A-Z]+$/.test(name)) return name
  }
  return longName.replace(/[^A-Z]/g, '')
}

/** An abbreviation stands for its region, whatever the season. */
// prettier-ignore
const ABBREVIATIONS = new Map(Object.entries({
  EST: 'America/New_York', EDT: 'America/New_York', CDT: 'America/Chicago', MST: 'America/Denver',
  MDT: 'America/Denver', PDT: 'America/Los_Angeles', AKST: 'America/Anchorage', AKDT: 'America/Anchorage',
  BST: 'Europe/London', CEST: 'Europe/Paris', EEST: 'Europe/Bucharest', WEST: 'Europe/Lisbon', MSK: 'Europe/Moscow',
  KST: 'Asia/Seoul', HKT: 'Asia/Hong_Kong', SGT: 'Asia/Singapore', AEST: 'Australia/Sydney', AEDT: 'Australia/Sydney',
  NZST: 'Pacific/Auckland', NZDT: 'Pacific/Auckland',
}))

export function zoneNamed(name: string): Zone | undefined {
  return findZone(ABBREVIATIONS.get(name.toUpperCase()) ?? name)
}
