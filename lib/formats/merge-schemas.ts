import { readSetting } from '../conf/setting'
import { IGNORE_CORRUPT_FILES } from '../conf/settings/file-settings'
import { SparkException } from '../data/errors/exceptions'
import { warnOnce } from '../data/errors/warnings'
import * as types from '../data/types/data-types'
import type { DataType, StructType } from '../data/types/data-types'
import type { FormatOptions } from '../records/format-options'
import { nameKeyOf, type NameKey } from './column-names'
import type { FileStatus } from '../storage/file-system'

/** The schema of the first file by name that has one, or, if it `merges`, of them all. */
export function schemaOfFiles(
  files: readonly FileStatus[],
  merges: boolean,
  options: FormatOptions,
  schemaOf: (file: FileStatus) => StructType | undefined,
): StructType | undefined {
  let schema: StructType | undefined
  for (const file of files.filter(({ size }) => size > 0).sort((a, b) => (a.path < b.path ? -1 : 1))) {
    const own = unlessCorrupt(options, () => schemaOf(file))
    if (!own) continue
    if (!merges) return own
    schema = schema ? mergeSchemas(schema, own, nameKeyOf(options.settings), file.path) : own
  }
  return schema
}

function unlessCorrupt<T>(options: FormatOptions, read: () => T): T | undefined {
  try {
    return read()
  } catch (error) {
    const corrupt = error instanceof SparkException && error.condition.startsWith('FAILED_READ_FILE.')
    if (!corrupt || !options.flag('ignoreCorruptFiles', readSetting(options.settings, IGNORE_CORRUPT_FILES)))
      throw error
    warnOnce(`Skipped the rest of a file. ${error.message}`)
    return undefined
  }
}

/** `left`'s fields, then those that only `right` has. `path` is the file that `right` came from. */
function mergeSchemas(left: StructType, right: StructType, key: NameKey, path: string): StructType {
  function merge(a: DataType, b: DataType, name: string): DataType {
    if (a.kind === 'struct' && b.kind === 'struct') return mergeSchemas(a, b, key, path)
    if (a.kind === 'array' && b.kind === 'array') return types.arrayType(merge(a.element, b.element, name))
    if (a.kind === 'map' && b.kind === 'map')
      return types.mapType(merge(a.key, b.key, name), merge(a.value, b.value, name))
    if (a.kind === 'decimal' && b.kind === 'decimal' && a.scale === b.scale) return a.precision > b.precision ? a : b
    if (types.sameType(a, b)) return a
    const message = `The column ${name} is ${types.simpleString(b)} in ${path}, but ${types.simpleString(a)} in the files before it.`
    throw new SparkException('CANNOT_MERGE_SCHEMAS', message)
  }

  const added = new Map(right.fields.map((field) => [key(field.name), field]))
  const kept = left.fields.map((field) => {
    const other = added.get(key(field.name))
    added.delete(key(field.name))
    return other ? { ...field, type: merge(field.type, other.type, field.name) } : field
  })
  return types.structType([...kept, ...added.values()])
}
