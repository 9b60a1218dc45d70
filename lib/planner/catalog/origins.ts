/** A view or a function keeps the meaning that it had when it was made: its names, and the settings that shape results. */
import { pinnedSettings, withPinned } from '../../conf/pinned-settings'
import { readSetting, type Settings } from '../../conf/setting'
import { DECLARED_SETTINGS } from '../../conf/settings/index'
import { ANSI, TIME_ZONE } from '../../conf/settings/sql-settings'
import type { Origin } from '../../tables/table-definitions'
import type { AnalyzerEnvironment } from '../analyzer/analysis-context'
import { withDefaultCollation } from '../analyzer/expressions/default-collation'
import { isSchema, SESSION_SCHEMA } from './sql-path'

/** These say how a query runs, or how the catalog behaves, and stay the reader's. */
const NOT_KEPT =
  /^spark\.sql\.(adaptive|shuffle|optimizer|execution|files|sources|parquet|orc|autoBroadcast|warehouse|defaultPath|functionResolution|scripting|legacy\.viewSchema)/

/** Spark keeps these too, but looks at them only once the query runs. */
const READ_BY_TASKS = /\.(mapKeyDedupPolicy|timeParserPolicy|binaryOutputStyle)$/

function isKept(key: string): boolean {
  return key.startsWith('spark.sql.') && DECLARED_SETTINGS.has(key) && !NOT_KEPT.test(key)
}

export function keptSettings(settings: Settings): Settings {
  return {
    ...Object.fromEntries(Object.entries(settings).filter(([key]) => isKept(key))),
    [ANSI.key]: String(readSetting(settings, ANSI)),
    [TIME_ZONE.key]: settings[TIME_ZONE.key] ?? TIME_ZONE.default!,
  }
}

export function seesTemporary({ isTemporary = false, temporaries }: Origin, name: string): boolean {
  return isTemporary && (temporaries?.includes(name.toLowerCase()) ?? true)
}

export function storedOrigin({ path, settings, collation }: Origin): Origin {
  return { path: path.filter((schema) => !isSchema(schema, SESSION_SCHEMA)), settings, ...(collation && { collation }) }
}

/** The reader's settings, with those that a definition kept in their place. */
export function settingsWithin(reader: Settings, kept: Origin['settings']): Settings {
  if (!kept) return reader
  const keys = Object.keys({ ...reader, ...kept }).filter((key) => isKept(key) && !READ_BY_TASKS.test(key))
  const changed = keys.flatMap((key): [string, string][] => {
    const usual = DECLARED_SETTINGS.get(key)!.default
    const value = kept[key] ?? usual
    return value === null || value === (reader[key] ?? usual) ? [] : [[key, value]]
  })
  return changed.length === 0
    ? reader
    : withPinned(reader, { ...pinnedSettings(reader), ...Object.fromEntries(changed) })
}

/** How the text of a definition is analyzed. Every lookup still passes through `env`, which may be watching. */
export function within(env: AnalyzerEnvironment, { path, ...rest }: Partial<Origin>): AnalyzerEnvironment {
  const settings = withDefaultCollation(settingsWithin(env.settings(), rest.settings), rest.collation)
  const origin = path && { path, ...rest }
  return {
    ...env,
    settings: () => settings,
    lookupTable: (parts, from = origin) => env.lookupTable(parts, from),
    lookupFunction: (parts, from = origin) => env.lookupFunction(parts, from),
    lookupVariable: (name, qualifier, from = origin) => env.lookupVariable(name, qualifier, from),
  }
}
