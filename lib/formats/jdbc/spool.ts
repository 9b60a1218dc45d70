/** A write's rows wait in local files, a file a task, so that one transaction can load them all. */
import { ByteSink } from '../../data/bytes/byte-sink'
import type { DataType } from '../../data/types/data-types'
import { readerOf, type Batch } from '../../data/vectors/vector'
import { Bytes, host } from '../../host/index'
import type { Options } from '../../plan/unresolved-plan'
import { FormatOptions } from '../../records/format-options'
import type { StageContext, TaskContext } from '../../scheduler/job'
import { writing } from '../../storage/write-errors'
import { Database } from './database'

const { join } = host.paths

export interface SpoolPayload {
  readonly options: Options
  readonly folder: string
  readonly types: readonly DataType[]
  readonly rowsPerInsert: number
}

/** The values of one INSERT, row after row. */
type Block = (string | null)[]

/** A block is cut short once its text is this long, so that large values do not pile up. */
const MAX_BLOCK_CHARACTERS = 1 << 22

/** The task gives its file's path. The file is blocks, each after its length. */
export function spoolRows(
  { options, folder, types, rowsPerInsert }: SpoolPayload,
  { settings }: StageContext,
): (batches: Iterable<Batch>, task: TaskContext) => string {
  const { dialect, zone } = new Database(new FormatOptions(options, settings))
  const formatters = types.map((type) => dialect.formatterOf(type, zone))
  return (batches, task) => {
    const path = join(folder, String(task.partition))
    writing(path, () => host.files.write(path, ''))
    let block: Block = []
    let characters = 0
    const flush = (): void => {
      writing(path, () => appendBlock(path, block))
      block = []
      characters = 0
    }
    for (const batch of batches) {
      const readers = batch.columns.map(readerOf)
      for (let row = 0; row < batch.length; row++) {
        readers.forEach((read, column) => {
          const value = read(row)
          const text = value === null ? null : formatters[column](value)
          characters += text?.length ?? 0
          block.push(text)
        })
        if (block.length === rowsPerInsert * types.length || characters > MAX_BLOCK_CHARACTERS) flush()
      }
      task.count('rowsWritten', batch.length)
    }
    if (block.length > 0) flush()
    return path
  }
}

function appendBlock(path: string, block: Block): void {
  const bytes = host.values.serialize(block)
  const framed = new ByteSink(4 + bytes.length)
  framed.int32(bytes.length)
  framed.append(bytes)
  host.files.append(path, framed.view())
}

export function* spooledBlocks(path: string): Iterable<Block> {
  const file = host.files.open(path, 'read')
  try {
    const header = Bytes.alloc(4)
    for (let at = 0; file.read(header, at) > 0;) {
      const block = Bytes.allocUnsafe(header.readInt32LE(0))
      at += 4 + file.read(block, at + 4)
      yield host.values.deserialize(block) as Block
    }
  } finally {
    file.close()
  }
}
