import { AnalysisException } from '../../data/errors/exceptions'
import { quoteIdentifier, type StructType } from '../../data/types/data-types'
import { typeFromJson, typeToJson } from '../../data/types/type-json'
import type { Definition, TableDefinition } from '../table-definitions'
import { optionsWithCredentials, withoutCredentials } from './table-credentials'

/**
 * What the catalog holds under a name. A change of several steps notes itself here first, and one of its steps decides
 * it. So a killed process leaves the old state or the new, and whoever next locks the name does the remaining steps.
 */
export interface TableRecord {
  readonly current?: Definition
  /** Counts from the moment that its data is committed. */
  readonly next?: NextDefinition
  /** The managed folder of this name belongs to no table, and is to be deleted. */
  readonly leftover?: true
  /** Two records that name each other are a rename, which happens when the folder moves or else the first record goes. */
  readonly renamingTo?: string
  readonly renamedFrom?: string
}

export interface NextDefinition {
  readonly definition: TableDefinition
  /** The write is committed once a file has its `id` in its name, or once the file that it `replaces` has gone. */
  readonly write?: { readonly id: string; readonly replaces?: string }
  /** In a record with no `write`: when `_SUCCESS` had last been written before. */
  readonly commitBefore?: number | null
}

export function isUnsettled({ next, leftover, renamingTo, renamedFrom }: TableRecord): boolean {
  return (next ?? leftover ?? renamingTo ?? renamedFrom) !== undefined
}

export function isValidName(name: string): boolean {
  return /^\w+$/.test(name)
}

/** Names become file names, so this is also what keeps them inside the warehouse. */
export function checkName(name: string): string {
  if (isValidName(name)) return name
  const message = `${quoteIdentifier(name)} cannot name a table, a function or a database: use only letters, digits and _.`
  throw new AnalysisException('INVALID_SCHEMA_OR_RELATION_NAME', message, {
    parameters: { name: quoteIdentifier(name) },
  })
}

function stored(definition: Definition): object {
  const bare = definition.kind === 'table' ? withoutCredentials(definition) : definition
  return { ...bare, schema: typeToJson(definition.schema) }
}

function revived<D extends Definition>(json: D): D {
  const isSound =
    json.kind === 'view' ? typeof json.text === 'string' : json.kind === 'table' && Array.isArray(json.partitionColumns)
  if (!isSound) throw new Error('it defines neither a table nor a view')
  const options = json.kind === 'table' ? { options: optionsWithCredentials(json) } : {}
  return { ...json, ...options, schema: typeFromJson(json.schema) as StructType }
}

export function storedRecord({ current, next, ...rest }: TableRecord): object {
  return {
    current: current && stored(current),
    next: next && { ...next, definition: stored(next.definition) },
    ...rest,
  }
}

export function revivedRecord({ current, next, ...rest }: TableRecord): TableRecord {
  if (!current && !next && !rest.leftover) throw new Error('it defines nothing')
  return {
    current: current && revived(current),
    next: next && { ...next, definition: revived(next.definition) },
    ...rest,
  }
}
