import { appendFileSync, existsSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { types } from 'node:util'
import { AnalysisException, SparkException, notImplemented } from '../../data/errors/exceptions'
import type { Job } from '../../scheduler/job'
import type { Elements } from '../engine/elements'
import type { JobPlan } from '../engine/job-plan'
import type { RddNode } from '../engine/rdd-node'
import { elementText } from '../python/python-text'

const FLUSH_LENGTH = 2 ** 20
const CODEC_EXTENSIONS: ReadonlyMap<string, string> = new Map([
  ['org.apache.hadoop.io.compress.GzipCodec', '.gz'],
  ['gzip', '.gz'],
])

/** Writes one partition by appending to its file. */
export type PartWriter<T> = (elements: Elements<T>, append: (bytes: Uint8Array) => void) => void

export interface SaveRequest<T> {
  readonly node: RddNode<T>
  readonly folder: string
  readonly write: PartWriter<T>
  readonly extension?: string
  readonly fresh?: boolean
}

/** Writes a `part-` file for each partition. They appear only once all are complete; a failure leaves nothing. */
export function* saveParts<T>(
  job: JobPlan,
  { node, folder, write, extension = '', fresh }: SaveRequest<T>,
): Job<readonly object[]> {
  if (existsSync(folder)) {
    throw new AnalysisException('PATH_ALREADY_EXISTS', `${folder} exists already.`, {
      parameters: { outputPath: folder },
    })
  }
  const staging = join(folder, '_temporary')
  writing(folder, () => [mkdirSync(dirname(folder), { recursive: true }), mkdirSync(folder), mkdirSync(staging)])
  let isCommitted = false
  try {
    const { shared } = yield* job.runStage({
      node,
      fresh,
      partitions: node.allPartitions,
      consume: (elements, task) =>
        writePart(join(staging, `part-${String(task.partition).padStart(5, '0')}${extension}`), elements, write),
    })
    writing(folder, () => {
      for (const name of readdirSync(staging)) renameSync(join(staging, name), join(folder, name))
      writeFileSync(join(folder, '_SUCCESS'), '')
    })
    isCommitted = true
    return shared
  } finally {
    rmSync(isCommitted ? staging : folder, { recursive: true, force: true })
  }
}

export function writePart<T>(path: string, elements: Elements<T>, write: PartWriter<T>): void {
  writing(path, () => writeFileSync(path, ''))
  write(elements, (bytes) => writing(path, () => appendFileSync(path, bytes)))
}

function writing(path: string, write: () => unknown): void {
  try {
    write()
  } catch (cause) {
    const message = `${path} could not be written: ${(cause as Error).message}.`
    throw new SparkException('TASK_WRITE_FAILED', message, { cause, parameters: { path } })
  }
}

export function extensionOfCodec(codec: string | undefined): string {
  const extension = codec ? CODEC_EXTENSIONS.get(codec) : ''
  if (extension === undefined)
    throw notImplemented(`The codec ${codec}`, `Use ${[...CODEC_EXTENSIONS.keys()].join(' or ')}.`)
  return extension
}

/** One element on each line. Gzip members laid end to end are one valid file, so each piece is compressed alone. */
export function writeLines(elements: Elements<unknown>, append: (bytes: Uint8Array) => void, gzip: boolean): void {
  const emit = (bytes: Uint8Array): void =>
    append(gzip ? (require('node:zlib') as typeof import('node:zlib')).gzipSync(bytes) : bytes)
  let text = ''
  elements.each((element) => {
    const isBytes = typeof element === 'object' && types.isUint8Array(element)
    text += `${isBytes ? Buffer.from(element).toString() : elementText(element)}\n`
    if (text.length < FLUSH_LENGTH) return
    emit(Buffer.from(text))
    text = ''
  })
  emit(Buffer.from(text))
}
