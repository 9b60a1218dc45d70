/** The changes of a table that take several steps: how each is noted, decided and finished. See `TableRecord`. */
import { notImplemented, SparkRuntimeException } from '../../data/errors/exceptions'
import { SUCCESS } from '../../storage/commit/journal'
import type { FileStatus, FileSystem } from '../../storage/file-system'
import { baseName, isWithin, joinPath, relativePath } from '../../storage/paths'
import { ignoringFailure } from '../../storage/write-errors'
import type { Definition, TableDefinition, TableId } from '../table-definitions'
import { onDisk, UnreadableRecord } from './catalog-files'
import { isUnsettled, type NextDefinition, type TableRecord } from './table-records'

export interface Records {
  read(id: TableId): TableRecord | undefined
  write(id: TableId, record: TableRecord): void
  remove(id: TableId): void
  managedFolder(id: TableId): string
  storageAt(path: string): FileSystem
}

function isManaged(definition: Definition | undefined): boolean {
  return definition?.kind === 'table' && definition.managed
}

/** All but `definitionIn` need the locks of the names that they change. */
export class TableChanges {
  constructor(private readonly records: Records) {}

  /** What a record stands for, as far as its change has got. */
  definitionIn(id: TableId, record: TableRecord): Definition | undefined {
    if (record.next && this.#isCommitted(id, record.next)) return record.next.definition
    const rename = this.#renameIn(id, record)
    if (!rename) return record.current
    return (this.#hasMoved(rename.to, record) ? rename.to : rename.from).name === id.name ? record.current : undefined
  }

  /** Finishes what a killed process left, or undoes it. */
  settle(id: TableId): void {
    const record = this.#readable(id)
    if (!record || !isUnsettled(record)) return
    const rename = this.#renameIn(id, record)
    if (!rename) return this.#conclude(id, record, record.next !== undefined && this.#isCommitted(id, record.next))
    const [winner, loser] = this.#hasMoved(rename.to, record) ? [rename.to, rename.from] : [rename.from, rename.to]
    this.records.remove(loser)
    this.records.write(winner, { current: record.current })
  }

  /** The other name of an unfinished rename, whose lock `settle` needs too. */
  partnerOf(id: TableId): string | undefined {
    const record = this.#readable(id)
    return record?.renamingTo ?? record?.renamedFrom
  }

  /** Gives a table a new definition, if and when `write` commits files whose names hold `writeId`. */
  replace(id: TableId, definition: TableDefinition, writeId: string, write: () => void): void {
    const old = this.#dataFiles(id, definition).find(({ path }) => !/^[._]/.test(baseName(path)))
    const replaces = old && relativePath(old.path, this.#locationOf(id, definition)!)
    const record = { current: this.records.read(id)?.current, next: { definition, write: { id: writeId, replaces } } }
    this.#undoingFailure(id, () => {
      this.records.write(id, record)
      write()
    })
    this.#conclude(id, record, true)
  }

  drop(id: TableId, definition: Definition): void {
    this.#keep(id, undefined, isManaged(definition))
  }

  /** The new name must be free, and so must its folder. */
  rename(from: TableId, to: TableId, current: Definition): void {
    const [source, target] = [from, to].map((id) => this.records.managedFolder(id))
    const { move, records: store } = this.records.storageAt(source)
    if (isManaged(current) && !move) throw notImplemented('Renaming a managed table that is not on a local disk')
    this.#undoingFailure(from, () => {
      if (isManaged(current)) {
        // The new folder's presence is what tells that it has moved, so an empty one must go.
        store.removeIfEmpty(target)
        if (this.#hasMoved(to, { current }))
          throw new SparkRuntimeException('LOCATION_ALREADY_EXISTS', `Cannot rename ${from.name}: ${target} is in use.`)
        onDisk('create the folder', source, () => store.makeFolder(source))
      }
      this.records.write(from, { current, renamingTo: to.name })
      this.records.write(to, { current, renamedFrom: from.name })
      if (isManaged(current)) onDisk('move', source, () => move!(source, target))
      this.records.remove(from)
    })
    this.records.write(to, { current })
  }

  #undoingFailure(id: TableId, change: () => void): void {
    try {
      change()
    } catch (error) {
      ignoringFailure(() => this.settle(id))
      throw error
    }
  }

  #conclude(id: TableId, { current, next, leftover }: TableRecord, isCommitted: boolean): void {
    if (!next || !isCommitted) return this.#keep(id, current, leftover === true)
    const location = this.#locationOf(id, next.definition)
    const hasLeft = isManaged(current) && !(location && isWithin(location, this.records.managedFolder(id)))
    this.#keep(id, next.definition, hasLeft)
  }

  /** The record changes first, so that no table is ever left with half its rows. */
  #keep(id: TableId, current: Definition | undefined, deletesFolder: boolean): void {
    if (deletesFolder) {
      const folder = this.records.managedFolder(id)
      this.records.write(id, { current, leftover: true })
      onDisk('remove', folder, () => this.records.storageAt(folder).remove(folder))
    }
    if (current) this.records.write(id, { current })
    else this.records.remove(id)
  }

  #renameIn(id: TableId, { renamingTo, renamedFrom }: TableRecord): { from: TableId; to: TableId } | undefined {
    const name = renamingTo ?? renamedFrom
    if (name === undefined) return undefined
    const other = { database: id.database, name }
    const partner = this.#readable(other)
    if (renamingTo !== undefined) return partner?.renamedFrom === id.name ? { from: id, to: other } : undefined
    return partner?.renamingTo === id.name ? { from: other, to: id } : undefined
  }

  #hasMoved(to: TableId, { current }: TableRecord): boolean {
    const folder = this.records.managedFolder(to)
    return (
      isManaged(current) && onDisk('read', folder, () => this.records.storageAt(folder).status(folder)) !== undefined
    )
  }

  #isCommitted(id: TableId, { definition, write, commitBefore }: NextDefinition): boolean {
    const location = this.#locationOf(id, definition)
    if (location === undefined) return false
    if (!write)
      return (this.records.storageAt(location).status(joinPath(location, SUCCESS))?.modified ?? null) !== commitBefore
    const paths = this.#dataFiles(id, definition).map(({ path }) => relativePath(path, location))
    return (
      paths.some((path) => path.includes(write.id)) || (write.replaces !== undefined && !paths.includes(write.replaces))
    )
  }

  #dataFiles(id: TableId, table: TableDefinition): FileStatus[] {
    const location = this.#locationOf(id, table)
    if (location === undefined) return []
    const [found] = onDisk('list', location, () =>
      this.records.storageAt(location).find([location], { depth: Infinity }),
    )
    return found.flatMap(({ entries }) => entries.filter(({ isDirectory }) => !isDirectory))
  }

  #locationOf(id: TableId, table: TableDefinition): string | undefined {
    return table.managed ? this.records.managedFolder(id) : table.location
  }

  /** A statement that needs an unreadable record reports it. */
  #readable(id: TableId): TableRecord | undefined {
    try {
      return this.records.read(id)
    } catch (error) {
      if (error instanceof UnreadableRecord) return undefined
      throw error
    }
  }
}
