import type { FileSystem } from '../../storage/file-system'
import { joinPath } from '../../storage/paths'
import type { Actor } from '../../storage/process-owner'
import { ignoringFailure } from '../../storage/write-errors'
import {
  DEFAULT_DATABASE,
  type DatabaseDefinition,
  type Definition,
  type TableDefinition,
  type TableId,
} from '../table-definitions'
import { CatalogFiles, onDisk, UnreadableRecord } from './catalog-files'
import { CatalogLocks } from './catalog-locks'
import { StoredFunctions } from './stored-functions'
import { TableChanges } from './table-changes'
import { checkName, isUnsettled, isValidName, revivedRecord, storedRecord, type TableRecord } from './table-records'

/** How often a reader tries again when other processes change what it is reading. */
const MAX_REREADS = 20

function isSame(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b)
}

/**
 * The databases, tables, views and functions that outlive a process. Data is laid out as Spark's, and each definition is a file
 * under `.catalog`. Nothing is kept in memory, so other processes' changes show at once. Changes run inside `locked`.
 */
export class Warehouse {
  readonly functions: StoredFunctions
  readonly #files: CatalogFiles
  readonly #locks: CatalogLocks
  readonly #changes: TableChanges
  #locksHeld = 0

  constructor(
    readonly root: string,
    private readonly storageAt: (path: string) => FileSystem,
    private readonly actor: Actor,
  ) {
    const { records } = storageAt(root)
    this.#files = new CatalogFiles(records)
    this.functions = new StoredFunctions(this.#files, (database) => this.#path(database))
    this.#locks = new CatalogLocks(records, actor, joinPath(this.#path(), '.locks'))
    this.#changes = new TableChanges({
      read: (id) => this.#record(id),
      write: (id, record) => this.#files.write(this.#file(id), storedRecord(record)),
      remove: (id) => this.#files.remove(this.#file(id)),
      managedFolder: (id) => this.#managedFolder(id),
      storageAt,
    })
  }

  /** Whether anything has ever been stored here. */
  get exists(): boolean {
    return onDisk('list', this.root, () => this.storageAt(this.root).records.names(this.#path())).length > 0
  }

  /**
   * Runs `action` while no other process changes these databases and tables, once what killed processes left of them is
   * settled. A name that is not valid needs no lock.
   */
  locked<T>(names: readonly (readonly string[])[], timeoutSeconds: number, action: () => T): T {
    let keys = names.filter((parts) => parts.every(isValidName)).map((parts) => parts.join('.'))
    if (keys.length === 0) return action()
    for (;;) {
      const tables = keys.map((key) => key.split('.')).flatMap(([database, name]) => (name ? { database, name } : []))
      const outcome = this.#locks.holding(keys, timeoutSeconds, () => {
        const partners = tables.map((id) => [id.database, this.#changes.partnerOf(id) ?? id.name])
        const more = partners
          .filter((parts) => parts.every(isValidName))
          .map((parts) => parts.join('.'))
          .filter((key) => !keys.includes(key))
        if (more.length > 0) return { more }
        for (const id of tables) this.#changes.settle(id)
        this.#locksHeld++
        try {
          return { result: action() }
        } finally {
          this.#locksHeld--
        }
      })
      if (!outcome.more) return outcome.result
      keys = [...new Set([...keys, ...outcome.more])]
    }
  }

  databaseNames(): string[] {
    return [...new Set([DEFAULT_DATABASE, ...this.#files.names(this.#path())])].sort()
  }

  database(name: string): DatabaseDefinition | undefined {
    if (name === DEFAULT_DATABASE) return { comment: 'default database', properties: {} }
    if (!isValidName(name)) return undefined
    return this.#files.read(`${this.#path(name)}.json`, (json: DatabaseDefinition) => json)
  }

  databaseLocation(name: string): string {
    return name === DEFAULT_DATABASE ? this.root : (this.database(name)?.location ?? this.#usualFolder(name))
  }

  /** False if it exists. */
  createDatabase(name: string, definition: DatabaseDefinition): boolean {
    return name !== DEFAULT_DATABASE && this.#files.create(`${this.#path(name)}.json`, definition)
  }

  saveDatabase(name: string, definition: DatabaseDefinition): void {
    this.#files.write(`${this.#path(name)}.json`, definition)
  }

  /** Its tables and functions must have been dropped. Its folder may be one that the user chose, so files that no table owned stay. */
  removeDatabase(database: string): void {
    for (const name of this.#files.names(this.#path(database))) this.#changes.settle({ database, name })
    const location = this.databaseLocation(database)
    this.storageAt(location).records.removeIfEmpty(location)
    this.#forgetDatabase(database)
  }

  /** A name whose record cannot be read is listed too, with a warning. */
  tableNames(database: string): string[] {
    const look = (): string[] =>
      this.#files.names(this.#path(database)).filter((name) => this.findIfReadable({ database, name }) !== undefined)
    // A rename in the middle of one look could show both of its names, or neither.
    let names = look()
    for (let tries = 0, again; tries < MAX_REREADS && !isSame(names, (again = look())); tries++) names = again
    return names
  }

  find(id: TableId): Definition | undefined {
    let record = this.#record(id)
    for (let tries = 0; record && isUnsettled(record); tries++) {
      const definition = this.#changes.definitionIn(id, record)
      const again = this.#record(id)
      if (isSame(again, record) || tries === MAX_REREADS) return definition
      record = again
    }
    return record?.current
  }

  /** For listings, which one bad record must not break: `'unreadable'` comes with a warning. */
  findIfReadable(id: TableId): Definition | 'unreadable' | undefined {
    try {
      return this.find(id)
    } catch (error) {
      if (!(error instanceof UnreadableRecord)) throw error
      this.actor.warn(error.message)
      return 'unreadable'
    }
  }

  /** Gives `undefined` if the name lost that definition while `read` listed its files, which may then be another table's. */
  readAs<T>(id: TableId, definition: Definition, read: () => T): T | undefined {
    const holds = (): boolean => isSame(this.find(id), definition)
    try {
      const result = read()
      return holds() ? result : undefined
    } catch (error) {
      if (holds()) throw error
      return undefined
    }
  }

  /** Where a table's files are; undefined for one in a database server. */
  locationOf(id: TableId, table: TableDefinition): string | undefined {
    return table.managed ? this.#managedFolder(id) : table.location
  }

  /** False if it exists. */
  create(id: TableId, definition: Definition): boolean {
    return this.#files.create(this.#file(id), storedRecord({ current: definition }))
  }

  save(id: TableId, definition: Definition): void {
    this.#files.write(this.#file(id), storedRecord({ current: definition }))
  }

  /**
   * Saves what a reader has learned of a definition, if that is still `old`. A reader waits for no lock and may have no
   * right to write, so this may do nothing.
   */
  refresh(id: TableId, old: Definition, definition: Definition): void {
    if (this.#locksHeld > 0) return
    ignoringFailure(() =>
      this.locked([[id.database, id.name]], 0, () => isSame(this.find(id), old) && this.save(id, definition)),
    )
  }

  /** Gives a table a new definition, if and when `write` commits its data, under the id that it is given. */
  saveWith(id: TableId, definition: TableDefinition, write: (writeId: string) => void): void {
    const writeId = this.actor.newId()
    const noted = definition.partitionColumns.length > 0 ? { ...definition, firstWrite: writeId } : definition
    this.#changes.replace(id, noted, writeId, () => write(writeId))
  }

  /** With a managed table's files. */
  drop(id: TableId): void {
    this.#changes.settle(id)
    const definition = this.find(id)
    if (definition) this.#changes.drop(id, definition)
  }

  /** Within one database, to a name that is free. */
  rename(from: TableId, to: TableId): void {
    this.#changes.rename(from, to, this.find(from)!)
  }

  /**
   * Forgets a table, or with no `name` a database, whose record is damaged. Nothing tells whether its folder was the
   * catalog's to delete, so that is kept, under a name that lets the old one be used again. False if it is not damaged.
   */
  dropIfDamaged(database: string, name?: string): boolean {
    try {
      if (name === undefined) this.database(database)
      else this.#record({ database, name })
      return false
    } catch (error) {
      if (!(error instanceof UnreadableRecord && error.isDamaged)) throw error
    }
    const folder = name === undefined ? this.#usualFolder(database) : this.#managedFolder({ database, name })
    const storage = this.storageAt(folder)
    if (storage.move && storage.status(folder)) {
      const kept = `${folder}.dropped-${this.actor.now()}`
      onDisk('move', folder, () => storage.move!(folder, kept))
      this.actor.warn(`The definition of ${name ?? database} was damaged, so its files are kept, in ${kept}.`)
    }
    if (name === undefined) this.#forgetDatabase(database)
    else this.#files.remove(this.#file({ database, name }))
    return true
  }

  /** The definition goes last, so that no table's record outlives it and turns up in a new database of its name. */
  #forgetDatabase(name: string): void {
    this.#files.remove(this.#path(name))
    this.#files.remove(`${this.#path(name)}.json`)
  }

  #usualFolder(database: string): string {
    return joinPath(this.root, `${checkName(database)}.db`)
  }

  #managedFolder({ database, name }: TableId): string {
    return joinPath(this.databaseLocation(database), checkName(name))
  }

  #record(id: TableId): TableRecord | undefined {
    return isValidName(id.database) && isValidName(id.name)
      ? this.#files.read(this.#file(id), revivedRecord)
      : undefined
  }

  #file({ database, name }: TableId): string {
    return `${this.#path(database, name)}.json`
  }

  #path(...names: string[]): string {
    return joinPath(this.root, ['.catalog', ...names.map(checkName)].join('/'))
  }
}
