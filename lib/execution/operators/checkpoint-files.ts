/** The files of a checkpoint. Each holds one partition's batches: for each, its length in 4 bytes, then its encoding. */
import { SparkException } from '../../data/errors/exceptions'
import type { DataType } from '../../data/types/data-types'
import { decodeBatch, encodeBatch } from '../../data/vectors/batch-codec'
import type { Batch } from '../../data/vectors/vector'
import { host } from '../../host/index'
import type { TaskContext } from '../../scheduler/job'

export interface FileSize {
  readonly bytes: number
  readonly rows: number
}

const HEADER_BYTES = 4

function pathOf(folder: string, partition: number): string {
  return host.paths.join(folder, `part-${String(partition).padStart(5, '0')}`)
}

/** The file takes its name only once it is whole, so a failed attempt leaves nothing in its place. */
export function writeCheckpointFile(folder: string, batches: Iterable<Batch>, task: TaskContext): FileSize {
  const path = pathOf(folder, task.partition)
  const pending = `${path}.attempt-${task.attempt}`
  const size = { bytes: 0, rows: 0 }
  try {
    const file = host.files.open(pending, 'write')
    try {
      for (const batch of batches) {
        const block = encodeBatch(batch)
        file.write(new Uint8Array(Uint32Array.of(block.length).buffer))
        file.write(block)
        size.bytes += HEADER_BYTES + block.length
        size.rows += batch.length
      }
    } finally {
      file.close()
    }
    host.files.rename(pending, path)
  } finally {
    host.files.remove(pending)
  }
  task.count('outputRows', size.rows)
  return size
}

export function* readCheckpointFile(
  folder: string,
  partition: number,
  bytes: number,
  types: readonly DataType[],
): Iterable<Batch> {
  const path = pathOf(folder, partition)
  const lost = (): SparkException =>
    new SparkException(
      'CHECKPOINT_FILE_LOST',
      `The checkpoint file ${path} has been removed or changed. Make the checkpoint again.`,
    )
  if (host.files.info(path)?.size !== bytes) throw lost()
  const file = host.files.open(path, 'read')
  try {
    let at = 0
    const next = (length: number): Uint8Array => {
      const part = new Uint8Array(Math.min(length, bytes - at))
      if (file.read(part, at) < length) throw lost()
      at += length
      return part
    }
    while (at < bytes) yield decodeBatch(types, next(new Uint32Array(next(HEADER_BYTES).buffer)[0]))
  } finally {
    file.close()
  }
}
