import { readSetting } from '../../conf/setting'
import { IGNORE_INVALID_PARTITION_PATHS, PARTITION_TYPE_INFERENCE } from '../../conf/settings/file-settings'
import { TIME_ZONE } from '../../conf/settings/sql-settings'
import { SparkRuntimeException } from '../../data/errors/exceptions'
import { STRING, field, type Field } from '../../data/types/data-types'
import { invalidOption, type FormatOptions } from '../../records/format-options'
import { nameKeyOf } from '../column-names'
import type { FileStatus } from '../../storage/file-system'
import { baseName, joinPath, parentOf } from '../../storage/paths'
import { fileSystemOf } from '../../storage/file-systems'
import type { FileGroup } from './file-index'
import type { ListedRoot } from './list-data-files'
import { NULL_PARTITION, unescapeName } from './partition-names'
import { inferPartitionType, partitionValueParser } from './partition-types'

export interface Partitioning {
  readonly columns: readonly Field[]
  readonly groups: readonly FileGroup[]
}

/** A folder that holds data files, and what its path says. */
interface Folder {
  readonly path: string
  readonly files: FileStatus[]
  /** The folder above its `column=value` folders. */
  readonly base: string
  readonly names: readonly string[]
  readonly texts: readonly (string | null)[]
}

/** Finds the `column=value` folders. A column that `known` has takes its type from there. */
export function discoverPartitions(
  roots: readonly ListedRoot[],
  known: readonly Field[],
  options: FormatOptions,
): Partitioning {
  if (options.flag('recursiveFileLookup')) return unpartitioned(roots.flatMap(({ files }) => files))
  const bases = basePathsOf(roots, options)
  const folders = [...filesByFolder(roots)].map(([path, files]) => ({ path, files, ...parseFolder(path, bases) }))
  const partitions = folders.filter(({ names }) => names.length > 0)
  if (partitions.length === 0) {
    return unpartitioned(roots.flatMap(({ root, files }) => files.filter((file) => isDirectlyIn(root, file))))
  }
  const { settings } = options
  const lenient = options.flag('ignoreInvalidPartitionPaths', readSetting(settings, IGNORE_INVALID_PARTITION_PATHS))
  if (!lenient) checkOneBase(folders)
  const key = nameKeyOf(settings)
  checkSameColumns(partitions, key)

  const columns = partitions[0].names.map((name, i) => {
    const given = known.find((other) => key(other.name) === key(name))
    if (given) return field(given.name, given.type)
    const texts = partitions.map((folder) => folder.texts[i])
    return field(name, readSetting(settings, PARTITION_TYPE_INFERENCE) ? inferPartitionType(texts, settings) : STRING)
  })
  const zone = options.text('timeZone')
  const parsers = columns.map((column) =>
    partitionValueParser(column, zone ? { ...settings, [TIME_ZONE.key]: zone } : settings),
  )
  const groups = partitions.map(({ texts, files }) => ({ values: texts.map((text, i) => parsers[i](text)), files }))
  return { columns, groups }
}

function unpartitioned(files: readonly FileStatus[]): Partitioning {
  return { columns: [], groups: [{ values: [], files }] }
}

function isDirectlyIn(root: FileStatus, file: FileStatus): boolean {
  return !root.isDirectory || parentOf(file.path) === root.path
}

function filesByFolder(roots: readonly ListedRoot[]): Map<string, FileStatus[]> {
  const folders = new Map<string, FileStatus[]>()
  const distinct = new Map(roots.flatMap(({ files }) => files.map((file) => [file.path, file] as const)))
  for (const file of distinct.values()) {
    const folder = parentOf(file.path)!
    if (!folders.has(folder)) folders.set(folder, [])
    folders.get(folder)!.push(file)
  }
  return folders
}

/** The folders at which the search for `column=value` names stops. */
function basePathsOf(roots: readonly ListedRoot[], options: FormatOptions): Set<string> {
  const given = options.text('basePath')
  if (given === undefined)
    return new Set(roots.map(({ root }) => (root.isDirectory ? root.path : parentOf(root.path)!)))
  const fileSystem = fileSystemOf(given, options)
  const base = fileSystem.qualify(given)
  if (!fileSystem.status(base)?.isDirectory) throw invalidOption('basePath', `must name a folder, and ${base} is none`)
  const outside = roots.find(
    ({ root }) => root.path !== base && !root.path.startsWith(joinPath(base, '.').slice(0, -1)),
  )
  if (outside)
    throw invalidOption('basePath', `must be above the paths that are read, and is not above ${outside.root.path}`)
  return new Set([base])
}

function parseFolder(path: string, bases: ReadonlySet<string>): Omit<Folder, 'path' | 'files'> {
  const names: string[] = []
  const texts: (string | null)[] = []
  let current: string | undefined = path
  for (; current !== undefined && !bases.has(current); current = parentOf(current)) {
    const segment = baseName(current)
    const equals = segment.indexOf('=')
    if (equals < 0 && names.length > 0) break
    if (equals < 0) continue
    if (equals === 0 || equals === segment.length - 1) {
      const part = equals === 0 ? 'name' : 'value'
      const message = `The folder ${current} has no ${part}. Partition folders are named column=value.`
      throw new SparkRuntimeException(`EMPTY_PARTITION_COLUMN_${part.toUpperCase()}`, message)
    }
    const text = segment.slice(equals + 1)
    names.unshift(unescapeName(segment.slice(0, equals)))
    texts.unshift(text === NULL_PARTITION ? null : unescapeName(text))
  }
  return { names, texts, base: names.length > 0 ? (current ?? path) : path }
}

function checkOneBase(folders: readonly Folder[]): void {
  const other = folders.find(({ base }) => base.toLowerCase() !== folders[0].base.toLowerCase())
  if (!other) return
  const message =
    `The files under ${folders[0].base} and ${other.base} are not partitions of one data set. ` +
    'Set the option basePath to the folder above the column=value folders, or read them apart and union them.'
  throw new SparkRuntimeException('CONFLICTING_DIRECTORY_STRUCTURES', message)
}

function checkSameColumns([first, ...rest]: readonly Folder[], key: (name: string) => string): void {
  const namesOf = ({ names }: Folder): string => names.map(key).join(', ')
  const other = rest.find((folder) => namesOf(folder) !== namesOf(first))
  if (!other) return
  const message = `${first.path} is partitioned by ${namesOf(first)}, but ${other.path} by ${namesOf(other)}.`
  throw new SparkRuntimeException('CONFLICTING_PARTITION_COLUMN_NAMES', message)
}
