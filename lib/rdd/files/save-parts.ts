import type { Settings } from '../../conf/setting'
import { notImplemented } from '../../data/errors/exceptions'
import { Bytes, host } from '../../host/index'
import { unwatched } from '../../scheduler/closure/index'
import type { Job } from '../../scheduler/job'
import { joinPath } from '../../storage/paths'
import { pathExists, writing } from '../../storage/write-errors'
import type { Elements } from '../engine/elements'
import type { JobPlan } from '../engine/job-plan'
import type { RddNode } from '../engine/rdd-node'
import { elementText } from '../python/python-text'
import { storageOf } from './input-files'

const FLUSH_LENGTH = 2 ** 20
const CODEC_EXTENSIONS: ReadonlyMap<string, string> = new Map([
  ['org.apache.hadoop.io.compress.GzipCodec', '.gz'],
  ['gzip', '.gz'],
])

/** Writes one partition by appending to its file. */
export type PartWriter<T> = (elements: Elements<T>, append: (bytes: Uint8Array) => void) => void

export interface SaveRequest<T> {
  readonly node: RddNode<T>
  /** As the user wrote it. */
  readonly folder: string
  readonly settings: Settings
  readonly write: PartWriter<T>
  readonly extension?: string
  readonly fresh?: boolean
}

/** Writes a `part-` file for each partition. They appear only once all are complete; a failure leaves nothing. */
export function* saveParts<T>(
  job: JobPlan,
  { node, folder, settings, write, extension = '', fresh }: SaveRequest<T>,
): Job<readonly object[]> {
  const storage = storageOf(folder, settings)
  const target = storage.qualify(folder)
  if (writing(target, () => storage.status(target))) throw pathExists(target, 'Remove it, or choose another path.')
  const staged = writing(target, () => storage.stage(target, host.crypto.randomUuid()))
  const place = unwatched({ target, directory: staged.directory, extension, settings })
  try {
    const { shared } = yield* job.runStage({
      node,
      fresh,
      partitions: node.allPartitions,
      consume: (elements, task) => writePart(place.value, task.partition, elements, write),
    })
    const files = node.allPartitions.map((partition) => partName(partition, extension))
    if (!writing(target, () => staged.commit({ files, exclusive: true, marksSuccess: true })))
      throw pathExists(target, 'Another job made it while this one ran.')
    return shared
  } finally {
    staged.abort()
  }
}

function partName(partition: number, extension: string): string {
  return `part-${String(partition).padStart(5, '0')}${extension}`
}

interface Place {
  readonly target: string
  /** Where the files are staged. */
  readonly directory: string
  readonly extension: string
  readonly settings: Settings
}

export function writePart<T>(
  { target, directory, extension, settings }: Place,
  partition: number,
  elements: Elements<T>,
  write: PartWriter<T>,
): void {
  const path = joinPath(directory, partName(partition, extension))
  const file = writing(target, () => storageOf(path, settings).create(path))
  write(elements, (bytes) => writing(target, () => file.write(bytes)))
  writing(target, () => file.close())
}

export function extensionOfCodec(codec: string | undefined): string {
  const extension = codec ? CODEC_EXTENSIONS.get(codec) : ''
  if (extension === undefined)
    throw notImplemented(`The codec ${codec}`, `Use ${[...CODEC_EXTENSIONS.keys()].join(' or ')}.`)
  return extension
}

/** One element on each line. Gzip members laid end to end are one valid file, so each piece is compressed alone. */
export function writeLines(elements: Elements<unknown>, append: (bytes: Uint8Array) => void, gzip: boolean): void {
  const emit = (bytes: Uint8Array): void => append(gzip ? host.compression.gzip(bytes) : bytes)
  let text = ''
  elements.each((element) => {
    const isBytes = typeof element === 'object' && host.values.isUint8Array(element)
    text += `${isBytes ? Bytes.from(element).toString() : elementText(element)}\n`
    if (text.length < FLUSH_LENGTH) return
    emit(Bytes.from(text))
    text = ''
  })
  emit(Bytes.from(text))
}
