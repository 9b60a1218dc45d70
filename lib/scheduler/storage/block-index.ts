/** A block that a task wrote takes `BLOCK_FIELDS` numbers of `TaskOutput.blocks`, at these offsets. */
export const PARTITION = 0
export const ROWS = 1
export const SIZE = 2
/** An address in shared memory, or `-1 - offset` in the task's file. */
export const PLACE = 3
export const BLOCK_FIELDS = 4
/** In an index the partition is implied, and its cell holds the writer. */
export const WRITER = PARTITION

/** What one successful task wrote. */
export interface TaskOutput {
  readonly blocks: readonly number[]
  /** Holds the blocks that memory had no room for. */
  readonly file?: { readonly path: string; readonly size: number }
}

/** Where the blocks of a set are: all that a thread needs to read them. */
export interface BlockIndex {
  /** The blocks of partition `p` lie from `starts[p]` to `starts[p + 1]` in `blocks`. */
  readonly starts: readonly number[]
  readonly blocks: Float64Array | readonly number[]
  /** By writer. */
  readonly files: readonly (string | undefined)[]
}

/** A typed array crosses threads faster, but costs more to make than a small job takes. */
const TYPED_FROM = 1024

/** Sorts the blocks by partition, keeping the order of writers and of writing. */
export function indexBlocks(outputs: readonly TaskOutput[], numPartitions: number): BlockIndex {
  const starts = new Array<number>(numPartitions + 1).fill(0)
  for (const { blocks } of outputs) {
    for (let at = 0; at < blocks.length; at += BLOCK_FIELDS) starts[blocks[at + PARTITION] + 1] += BLOCK_FIELDS
  }
  for (let partition = 0; partition < numPartitions; partition++) starts[partition + 1] += starts[partition]
  const length = starts[numPartitions]
  const sorted = length < TYPED_FROM ? new Array<number>(length).fill(0) : new Float64Array(length)
  const next = starts.slice()
  outputs.forEach(({ blocks }, writer) => {
    for (let at = 0; at < blocks.length; at += BLOCK_FIELDS) {
      const to = next[blocks[at + PARTITION]]
      next[blocks[at + PARTITION]] += BLOCK_FIELDS
      sorted[to + WRITER] = writer
      sorted[to + ROWS] = blocks[at + ROWS]
      sorted[to + SIZE] = blocks[at + SIZE]
      sorted[to + PLACE] = blocks[at + PLACE]
    }
  })
  return { starts, blocks: sorted, files: outputs.map((output) => output.file?.path) }
}

/** Sums `ROWS` or `SIZE` by partition. */
export function totalsByPartition(outputs: readonly TaskOutput[], numPartitions: number, field: number): number[] {
  const totals = new Array<number>(numPartitions).fill(0)
  for (const { blocks } of outputs) {
    for (let at = 0; at < blocks.length; at += BLOCK_FIELDS) totals[blocks[at + PARTITION]] += blocks[at + field]
  }
  return totals
}

/** Depends on how many rows went to each partition, and not on how they were cut into blocks. */
export function digestOf({ blocks }: TaskOutput): number {
  let digest = 0
  for (let at = 0; at < blocks.length; at += BLOCK_FIELDS) {
    const scrambled = Math.imul(blocks[at + PARTITION] + 1, 0x9e3779b1)
    digest = (digest + Math.imul(blocks[at + ROWS], (scrambled ^ (scrambled >>> 15)) | 1)) | 0
  }
  return digest
}
