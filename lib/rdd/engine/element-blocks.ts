import { copyBytes } from '../../data/bytes/byte-sink'
import {
  ElementEncoder,
  ORIGINALS,
  type SharedObjects,
  decodeElements,
  runningTask,
} from '../../scheduler/closure/index'
import type { TaskContext } from '../../scheduler/job'
import { type Elements, fromChunks } from './elements'

/** Small enough that a decoded block dies young, large enough that blocks are few. */
export const BLOCK_BYTES = 2 ** 17

export function sharedObjects(): SharedObjects {
  return runningTask()?.shared ?? ORIGINALS
}

/** Cuts elements into blocks. */
export function encodeBlocks<T>(
  input: Pick<Elements<T>, 'each'>,
  emit: (block: Uint8Array, count: number) => void,
  shared: SharedObjects = sharedObjects(),
): void {
  const encoder = new ElementEncoder(shared)
  const flush = (): void => {
    const { count } = encoder
    if (count > 0) emit(encoder.finish(), count)
  }
  input.each((element) => {
    encoder.add(element)
    if (encoder.size >= BLOCK_BYTES) flush()
  })
  flush()
}

export function* decodeBlocks<T>(blocks: Iterable<Uint8Array>, task: TaskContext): Iterable<T[]> {
  for (const block of blocks) {
    task.checkCancelled()
    yield decodeElements<T>(block, sharedObjects())
  }
}

export function readBlocks<T>(blocks: Iterable<Uint8Array>, task: TaskContext): Elements<T> {
  return fromChunks(decodeBlocks<T>(blocks, task))
}

export function writeBlock(task: TaskContext, partition: number, block: Uint8Array, count: number): void {
  task.write(partition, block.length, count, (target) => copyBytes(block, target))
}

/** Sends elements to many destinations, holding back only a few megabytes in all. */
export class BlockRouter {
  static readonly #MAX_HELD_BYTES = 2 ** 22
  readonly #encoders = new Map<number, ElementEncoder>()
  readonly #emit: (destination: number, block: Uint8Array, count: number) => void
  #heldBytes = 0

  constructor(emit: (destination: number, block: Uint8Array, count: number) => void) {
    this.#emit = emit
  }

  add(destination: number, element: unknown): void {
    let encoder = this.#encoders.get(destination)
    if (!encoder) this.#encoders.set(destination, (encoder = new ElementEncoder(sharedObjects())))
    const before = encoder.count === 0 ? 0 : encoder.size
    encoder.add(element)
    this.#heldBytes += encoder.size - before
    if (encoder.size >= BLOCK_BYTES) this.#send(encoder, destination)
    else if (this.#heldBytes >= BlockRouter.#MAX_HELD_BYTES) this.flush()
  }

  flush(): void {
    for (const [destination, encoder] of this.#encoders) if (encoder.count > 0) this.#send(encoder, destination)
  }

  #send(encoder: ElementEncoder, destination: number): void {
    const { count, size } = encoder
    this.#heldBytes -= size
    this.#emit(destination, encoder.finish(), count)
  }
}
