import { readSetting } from '../conf/setting'
import { TIME_PARSER_POLICY } from '../conf/settings/dialect-settings'
import { notImplemented } from '../data/errors/exceptions'
import { sessionZone, zoneOf, type Zone } from '../semantics/time/zones'
import type { FormatOptions } from './format-options'

export type TemporalKind = 'date' | 'timestamp' | 'timestamp_ntz' | 'time'

export const PATTERN_OPTIONS = {
  date: 'dateFormat',
  timestamp: 'timestampFormat',
  timestamp_ntz: 'timestampNTZFormat',
  time: 'timeFormat',
}

/** The options that say how values are spelled in CSV and JSON. */
export const VALUE_OPTION_NAMES = [...Object.values(PATTERN_OPTIONS), 'locale', 'enableDateTimeParsingFallback']

export function zoneOption(options: FormatOptions): Zone {
  const id = options.text('timeZone')
  return id === undefined ? sessionZone(options.settings) : zoneOf(id)
}

export function patternOption(kind: TemporalKind, options: FormatOptions): string | undefined {
  const pattern = options.text(PATTERN_OPTIONS[kind])
  const locale = options.text('locale') ?? 'en'
  if (pattern !== undefined && !/^en\b/i.test(locale) && /MMM|LLL|[EaGz]/.test(pattern.replace(/'[^']*'/g, ''))) {
    throw notImplemented(`A ${PATTERN_OPTIONS[kind]} with names of months or days in the locale ${locale}`)
  }
  return pattern
}

/** Whether text that does not fit a pattern is tried as ISO text. */
export function fallsBackToIso(options: FormatOptions, byDefault = false): boolean {
  return options.flag(
    'enableDateTimeParsingFallback',
    byDefault || readSetting(options.settings, TIME_PARSER_POLICY) === 'LEGACY',
  )
}
