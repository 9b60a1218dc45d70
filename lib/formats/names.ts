import { readSetting, type Settings } from '../conf/setting'
import { CASE_SENSITIVE } from '../conf/settings/sql'
import { AnalysisException } from '../data/errors'
import { innerTypes, quoteIdentifier, type DataType } from '../data/types'

/** Two names are the same when their keys are. */
export type NameKey = (name: string) => string

export function nameKeyOf(settings: Settings): NameKey {
  return readSetting(settings, CASE_SENSITIVE) ? (name) => name : (name) => name.toLowerCase()
}

export function checkDistinctNames(names: readonly string[], key: NameKey): void {
  const seen = new Set<string>()
  for (const name of names) {
    if (seen.has(key(name))) {
      const columnName = quoteIdentifier(key(name))
      const message = `There are two columns named ${columnName}. Rename one of them.`
      throw new AnalysisException('COLUMN_ALREADY_EXISTS', message, { parameters: { columnName } })
    }
    seen.add(key(name))
  }
}

/** Checks every struct inside `type`. */
export function checkDistinctFields(type: DataType, key: NameKey): void {
  if (type.kind === 'struct') {
    const names = type.fields.map(({ name }) => name)
    checkDistinctNames(names, key)
  }
  for (const inner of innerTypes(type)) checkDistinctFields(inner, key)
}
