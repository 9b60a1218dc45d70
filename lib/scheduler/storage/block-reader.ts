import { SparkException, internalError } from '../../data/errors/exceptions'
import type { OpenFile } from '../../host/files'
import { host } from '../../host/index'
import { BLOCK_FIELDS, type BlockIndex, PLACE, ROWS, SIZE, WRITER } from './block-index'
import { readExactly } from './disk-file'
import type { SharedMemory } from './shared-memory'

const MAX_OPEN_FILES = 32

/** Reads the block sets of one stage on one thread, from memory or from disk. */
export class BlockReader {
  /** These three describe the reading since `reset`. */
  bytes = 0
  rows = 0
  /** Kept apart from the error that reports it, which a user's code might catch. */
  lost: SparkException | undefined
  readonly #memory: SharedMemory
  readonly #indexes: ReadonlyMap<number, BlockIndex>
  readonly #openFiles = new Map<string, OpenFile>()

  constructor(memory: SharedMemory, indexes: ReadonlyMap<number, BlockIndex>) {
    this.#memory = memory
    this.#indexes = indexes
  }

  reset(): void {
    this.bytes = this.rows = 0
    this.lost = undefined
  }

  /** The result may be iterated more than once. */
  read(set: number, partition: number, writers?: readonly [number, number]): Iterable<Uint8Array> {
    const index = this.#indexes.get(set)
    if (!index) throw internalError(`A task read block set ${set}, which its stage does not list.`)
    if (index.starts[partition] === index.starts[partition + 1]) return []
    return { [Symbol.iterator]: () => this.#blocks(index, partition, writers?.[0] ?? 0, writers?.[1] ?? Infinity) }
  }

  close(): void {
    for (const path of this.#openFiles.keys()) this.#closeFile(path)
  }

  *#blocks({ starts, blocks, files }: BlockIndex, partition: number, from: number, to: number): Generator<Uint8Array> {
    for (let at = starts[partition]; at < starts[partition + 1]; at += BLOCK_FIELDS) {
      const writer = blocks[at + WRITER]
      if (writer < from || writer >= to) continue
      const place = blocks[at + PLACE]
      const size = blocks[at + SIZE]
      this.bytes += size
      this.rows += blocks[at + ROWS]
      yield place >= 0 ? this.#memory.view(place, size) : this.#readFile(files[writer]!, -1 - place, size)
    }
  }

  #readFile(path: string, offset: number, size: number): Uint8Array {
    let problem = 'it is shorter than it was written'
    try {
      const block = readExactly(this.#open(path), offset, size)
      if (block) return block
    } catch (error) {
      problem = (error as Error).message
    }
    throw (this.lost = new SparkException('SPILL_FILE_LOST', `Cannot read the temporary file ${path}: ${problem}.`))
  }

  #open(path: string): OpenFile {
    let file = this.#openFiles.get(path)
    if (file !== undefined) return file
    if (this.#openFiles.size === MAX_OPEN_FILES) this.#closeFile(this.#openFiles.keys().next().value!)
    this.#openFiles.set(path, (file = host.files.open(path, 'read')))
    return file
  }

  #closeFile(path: string): void {
    const file = this.#openFiles.get(path)!
    this.#openFiles.delete(path)
    file.close()
  }
}
