import { join } from 'node:path'
import { readSetting, type Settings } from '../../conf/setting'
import { CATALOG_LOCK_TIMEOUT, WAREHOUSE_DIR } from '../../conf/settings/sql-settings'
import { AnalysisException, notImplemented } from '../../data/errors/exceptions'
import { quoteIdentifier, type StructType } from '../../data/types/data-types'
import { typeFromJson, typeToJson } from '../../data/types/type-json'
import { joinPath } from '../../storage/file-system'
import { listRecords, readRecord, removePath, writeRecord } from './catalog-records'
import { optionsWithCredentials, withoutCredentials } from './credentials'
import { lastCommit, qualifyLocation } from './locations'
import { withLocks } from './locks'
import {
  DEFAULT_DATABASE,
  type DatabaseDefinition,
  type Definition,
  type TableDefinition,
  type TableId,
} from './table-definitions'

/**
 * A table's data and its definition cannot change in one step. So a write that also changes the definition first notes
 * it as `next`, which counts from the moment that the data is committed: a killed process leaves the old table or the new.
 */
interface TableRecord {
  readonly current?: Definition
  readonly next?: { readonly definition: TableDefinition; readonly commitBefore: number | null }
}

const VALID_NAME = /^\w+$/

/** Names become file names, so this is also what keeps them inside the warehouse. */
export function checkName(name: string): string {
  if (VALID_NAME.test(name)) return name
  const message = `${quoteIdentifier(name)} cannot name a table or a database: use only letters, digits and _.`
  throw new AnalysisException('INVALID_SCHEMA_OR_RELATION_NAME', message, {
    parameters: { name: quoteIdentifier(name) },
  })
}

function stored(definition: Definition): object {
  const bare = definition.kind === 'table' ? withoutCredentials(definition) : definition
  return { ...bare, schema: typeToJson(definition.schema) }
}

function revived<D extends Definition>(json: D): D {
  const options = json.kind === 'table' ? { options: optionsWithCredentials(json) } : {}
  return { ...json, ...options, schema: typeFromJson(json.schema) as StructType }
}

/**
 * The databases, tables and views that outlive a process. Data is laid out as Spark's, and each definition is a file
 * under `.catalog`. Nothing is kept in memory, so other processes' changes show at once.
 */
export class Warehouse {
  readonly root: string
  readonly #settings: Settings

  constructor(settings: Settings) {
    this.#settings = settings
    this.root = qualifyLocation(readSetting(settings, WAREHOUSE_DIR), settings)
    if (/^\w{2,}:/.test(this.root)) {
      throw notImplemented('A warehouse that is not on a local disk', 'Give each table a LOCATION there instead.')
    }
  }

  /** Runs `action` while no other process changes these databases and tables. A name that is not valid needs no lock. */
  locked<T>(names: readonly (readonly string[])[], settings: Settings, action: () => T): T {
    const keys = names.filter((parts) => parts.every((part) => VALID_NAME.test(part))).map((parts) => parts.join('.'))
    if (keys.length === 0) return action()
    return withLocks(join(this.#path(), '.locks'), keys, readSetting(settings, CATALOG_LOCK_TIMEOUT), action)
  }

  databaseNames(): string[] {
    return [...new Set([DEFAULT_DATABASE, ...listRecords(this.#path())])].sort()
  }

  database(name: string): DatabaseDefinition | undefined {
    if (name === DEFAULT_DATABASE) return { comment: 'default database', properties: {} }
    return VALID_NAME.test(name)
      ? readRecord(`${this.#path(name)}.json`, (json: DatabaseDefinition) => json)
      : undefined
  }

  databaseLocation(name: string): string {
    return name === DEFAULT_DATABASE
      ? this.root
      : (this.database(name)?.location ?? joinPath(this.root, `${checkName(name)}.db`))
  }

  /** False if it exists. */
  createDatabase(name: string, definition: DatabaseDefinition): boolean {
    return name !== DEFAULT_DATABASE && writeRecord(`${this.#path(name)}.json`, definition, false)
  }

  removeDatabase(name: string): void {
    removePath(`${this.#path(name)}.json`)
    removePath(this.#path(name))
  }

  tableNames(database: string): string[] {
    return listRecords(this.#path(database)).filter((name) => this.find({ database, name }))
  }

  find(id: TableId): Definition | undefined {
    const { current, next } = this.#record(id) ?? {}
    return next && this.#lastCommit(id, next.definition) !== next.commitBefore ? next.definition : current
  }

  /** Whether the table exists, or a write is making it. */
  mayHold(id: TableId): boolean {
    return this.#record(id) !== undefined
  }

  /** Where a table's files are; undefined for one in a database server. */
  locationOf(id: TableId, table: TableDefinition): string | undefined {
    return table.managed ? joinPath(this.databaseLocation(id.database), checkName(id.name)) : table.location
  }

  /** False if it exists. */
  create(id: TableId, definition: Definition): boolean {
    this.settle(id)
    return writeRecord(this.#file(id), { current: stored(definition) }, false)
  }

  save(id: TableId, definition: Definition): void {
    writeRecord(this.#file(id), { current: stored(definition) }, true)
  }

  remove(id: TableId): void {
    removePath(this.#file(id))
  }

  /** Gives a table a new definition, if and when `write` commits its data. */
  saveWith(id: TableId, definition: TableDefinition, write: () => void): void {
    const current = this.find(id)
    const next = { definition: stored(definition), commitBefore: this.#lastCommit(id, definition) }
    writeRecord(this.#file(id), { current: current && stored(current), next }, true)
    try {
      write()
      this.save(id, definition)
    } finally {
      this.settle(id)
    }
  }

  /** Decides an unfinished `saveWith`. It must come before any other write, whose commit could be taken for that one's. */
  settle(id: TableId): void {
    if (!this.#record(id)?.next) return
    const definition = this.find(id)
    if (definition) this.save(id, definition)
    else this.remove(id)
  }

  #lastCommit(id: TableId, table: TableDefinition): number | null {
    const location = this.locationOf(id, table)
    return location === undefined ? null : lastCommit(location, this.#settings)
  }

  #record(id: TableId): TableRecord | undefined {
    if (!VALID_NAME.test(id.database) || !VALID_NAME.test(id.name)) return undefined
    return readRecord(this.#file(id), ({ current, next }: TableRecord) => ({
      current: current && revived(current),
      next: next && { ...next, definition: revived(next.definition) },
    }))
  }

  #file({ database, name }: TableId): string {
    return `${this.#path(database, name)}.json`
  }

  #path(...names: string[]): string {
    return join(this.root, '.catalog', ...names.map(checkName))
  }
}
