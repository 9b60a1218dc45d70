import type { StructType } from '../../data/types/data-types'
import { typeFromJson, typeToJson } from '../../data/types/type-json'
import { joinPath } from '../../storage/paths'
import type { FunctionDefinition, TableId } from '../table-definitions'
import type { CatalogFiles } from './catalog-files'
import { checkName, isValidName } from './table-records'

function revived(json: FunctionDefinition): FunctionDefinition {
  if (typeof json.body !== 'string' || !json.origin) throw new Error('it defines no function')
  return { ...json, parameters: typeFromJson(json.parameters) as StructType, returns: typeFromJson(json.returns) }
}

/** A warehouse's SQL functions: a file each, in a folder beside their database's tables. A change holds its name's lock. */
export class StoredFunctions {
  constructor(
    private readonly files: CatalogFiles,
    private readonly folderOf: (database: string) => string,
  ) {}

  names(database: string): string[] {
    return this.files.names(this.#folder(database))
  }

  find(id: TableId): FunctionDefinition | undefined {
    return isValidName(id.database) && isValidName(id.name) ? this.files.read(this.#file(id), revived) : undefined
  }

  save(id: TableId, definition: FunctionDefinition): void {
    const { parameters, returns } = definition
    this.files.write(this.#file(id), {
      ...definition,
      parameters: typeToJson(parameters),
      returns: typeToJson(returns),
    })
  }

  /** False if there is none. One whose record is damaged goes too. */
  drop(id: TableId): boolean {
    if (!isValidName(id.database) || !this.names(id.database).includes(id.name)) return false
    // It throws for the record of a newer release, which must be left alone.
    this.files.isDamaged(this.#file(id), revived)
    this.files.remove(this.#file(id))
    return true
  }

  #folder(database: string): string {
    return joinPath(this.folderOf(database), '.functions')
  }

  #file({ database, name }: TableId): string {
    return joinPath(this.#folder(database), `${checkName(name)}.json`)
  }
}
