/** Java's datetime patterns, compiled once into steps that work on plain numbers. */
import { readSetting, type Settings } from '../../conf/setting'
import { TIME_PARSER_POLICY } from '../../conf/settings/dialect-settings'
import { UnsupportedOperationException } from '../../data/errors/exceptions'
import { type NanoTimestampType } from '../../data/types/data-types'
import type { Long } from '../../data/values/long'
import { compileLegacyFormatter, compileLegacyParser } from './legacy-patterns'
import { compileFormatter } from './pattern-format'
import { compileParser } from './pattern-parse'
import type { TemporalKind } from './pattern-syntax'
import type { Zone } from './zones'

export { compileFormatter, compileParser, type TemporalKind }

/** The types that came after Spark 2 have no legacy patterns. */
function isLegacy(kind: TemporalKind, settings: Settings): kind is 'date' | 'timestamp' {
  return (kind === 'date' || kind === 'timestamp') && readSetting(settings, TIME_PARSER_POLICY) === 'LEGACY'
}

/** A formatter under the session's `timeParserPolicy`. */
export function formatterFor(
  pattern: string,
  kind: TemporalKind,
  zone: Zone,
  settings: Settings,
): (value: Long) => string {
  return isLegacy(kind, settings) ? compileLegacyFormatter(pattern, kind, zone) : compileFormatter(pattern, kind, zone)
}

/** A parser under the session's `timeParserPolicy`. Spark's legacy parser for CSV and JSON `records` is lenient. */
export function parserFor(
  pattern: string,
  kind: TemporalKind,
  zone: Zone,
  settings: Settings,
  records = false,
): (text: string) => Long | null {
  return isLegacy(kind, settings)
    ? compileLegacyParser(pattern, kind, zone, records)
    : compileParser(pattern, kind, zone)
}

function refuseLegacyNanos({ base }: NanoTimestampType, settings: Settings): void {
  if (!isLegacy(base, settings)) return
  const message = `Legacy patterns have no nanoseconds. Set ${TIME_PARSER_POLICY.key} to CORRECTED.`
  throw new UnsupportedOperationException('UNSUPPORTED_FEATURE.TIMESTAMP_NANOS_WITH_LEGACY_TIME_PARSER', message)
}

export function nanoFormatterFor(
  pattern: string,
  type: NanoTimestampType,
  zone: Zone,
  settings: Settings,
): (nanos: Long) => string {
  refuseLegacyNanos(type, settings)
  return compileFormatter(pattern, type.base, zone, true)
}

export function nanoParserFor(
  pattern: string,
  type: NanoTimestampType,
  zone: Zone,
  settings: Settings,
): (text: string) => Long | null {
  refuseLegacyNanos(type, settings)
  return compileParser(pattern, type.base, zone, type.precision)
}
