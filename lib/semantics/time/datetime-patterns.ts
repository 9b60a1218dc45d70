/** Java's datetime patterns, compiled once into steps that work on plain numbers. */
import { readSetting, type Settings } from '../../conf/setting'
import { TIME_PARSER_POLICY } from '../../conf/settings/dialect-settings'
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
