import { readSetting, type Settings } from '../conf/setting'
import { CASE_SENSITIVE } from '../conf/settings/sql-settings'
import { SparkRuntimeException } from '../data/errors/exceptions'
import { innerTypes, type DataType } from '../data/types/data-types'
import { checkDistinctNames } from '../plan/names'

/** Two names are the same when their keys are. */
export type NameKey = (name: string) => string

export function nameKeyOf(settings: Settings): NameKey {
  return readSetting(settings, CASE_SENSITIVE) ? (name) => name : (name) => name.toLowerCase()
}

/** Checks every struct inside `type`. */
export function checkDistinctFields(type: DataType, key: NameKey): void {
  if (type.kind === 'struct') {
    const names = type.fields.map(({ name }) => name)
    checkDistinctNames(names, key)
  }
  for (const inner of innerTypes(type)) checkDistinctFields(inner, key)
}

/** Looks up a file's columns. Two that differ only in case are an error once they are asked for. */
export function finderByName<T>(
  columns: readonly T[],
  nameOf: (column: T) => string,
  key: NameKey,
): (name: string) => T | undefined {
  const byKey = new Map<string, T[]>()
  for (const column of columns) {
    const name = key(nameOf(column))
    byKey.set(name, [...(byKey.get(name) ?? []), column])
  }
  return (name) => {
    const matches = byKey.get(key(name)) ?? []
    if (matches.length <= 1) return matches[0]
    const names = matches.map(nameOf).join(' and ')
    const message = `The column ${name} could be ${names}. Set spark.sql.caseSensitive to tell them apart.`
    throw new SparkRuntimeException('_LEGACY_ERROR_TEMP_2093', message)
  }
}
