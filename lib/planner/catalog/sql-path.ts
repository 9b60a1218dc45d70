/** The SQL path: the schemas in which a table, a function or a variable is looked up when its name has no qualifier. */
import { readSetting, type Settings } from '../../conf/setting'
import { DEFAULT_PATH, PATH_ENABLED, SESSION_FUNCTION_ORDER } from '../../conf/settings/catalog-settings'
import { quoteIfNeeded } from '../../data/types/data-types'
import type { PathElement, QualifiedName, SetPath } from '../../plan/statement'
import { CATALOG_NAME } from '../../tables/table-definitions'
import { parser } from '../lazy-parser'

/** CURRENT_SCHEMA stays in a session's path, and follows USE. */
export type PathEntry = QualifiedName | 'CURRENT_SCHEMA'

export const BUILTIN_SCHEMA: QualifiedName = ['system', 'builtin']
export const SESSION_SCHEMA: QualifiedName = ['system', 'session']

export function isSchema(parts: QualifiedName, schema: QualifiedName): boolean {
  return parts.length === schema.length && parts.every((part, i) => part.toLowerCase() === schema[i])
}

/** Whether a qualifier names a schema of `system`, which may be left out. */
export function namesSchema(qualifier: QualifiedName, schema: QualifiedName): boolean {
  return isSchema(qualifier, schema) || isSchema(qualifier, schema.slice(1))
}

function usualPath(settings: Settings): PathEntry[] {
  const position = ['first', 'second', 'last'].indexOf(readSetting(settings, SESSION_FUNCTION_ORDER))
  return ([BUILTIN_SCHEMA, 'CURRENT_SCHEMA'] as PathEntry[]).toSpliced(position, 0, SESSION_SCHEMA)
}

function defaultPath(settings: Settings): PathEntry[] {
  const text = readSetting(settings, DEFAULT_PATH)
  if (text === '') return usualPath(settings)
  const { elements } = parser().parseStatement(`SET PATH = ${text}`, {}) as SetPath
  return expandPath(elements, { ...settings, [DEFAULT_PATH.key]: '' })
}

/** The entries that the elements of SET PATH stand for, where `chosen` was set before. */
export function expandPath(
  elements: readonly PathElement[],
  settings: Settings,
  chosen?: readonly PathEntry[],
): PathEntry[] {
  return elements.flatMap((element): readonly PathEntry[] => {
    if (element === 'PATH') return chosen ?? defaultPath(settings)
    if (element === 'DEFAULT_PATH') return defaultPath(settings)
    return [element === 'SYSTEM_PATH' ? BUILTIN_SCHEMA : element]
  })
}

export function entriesInForce(settings: Settings, chosen: readonly PathEntry[] | undefined): readonly PathEntry[] {
  return readSetting(settings, PATH_ENABLED) ? (chosen ?? defaultPath(settings)) : usualPath(settings)
}

export function schemasOf(entries: readonly PathEntry[], database: string): QualifiedName[] {
  return entries.map((entry) => (entry === 'CURRENT_SCHEMA' ? [CATALOG_NAME, database] : entry))
}

export function schemaText(schema: QualifiedName): string {
  return schema.map(quoteIfNeeded).join('.')
}
