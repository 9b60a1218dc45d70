import type { DataType } from '../types/data-types'
import type { Value } from '../values/engine-values'
import type { Vector } from './vector'
import { vectorOf } from './vector-from-values'
import { concatVectors } from './vector-kernels'

const CHUNK_ROWS = 512

/** Stands for `vectorOf`. Values are packed a few at a time, so that they die before the collector has to move them. */
export class VectorBuilder {
  readonly #type: DataType
  readonly #chunks: Vector[] = []
  #pending: Value[] = []

  constructor(type: DataType) {
    this.#type = type
  }

  add(value: Value): void {
    if (this.#pending.push(value) === CHUNK_ROWS) this.#pack()
  }

  finish(): Vector {
    if (this.#pending.length > 0) this.#pack()
    return concatVectors(this.#type, this.#chunks)
  }

  #pack(): void {
    this.#chunks.push(vectorOf(this.#type, this.#pending))
    this.#pending = []
  }
}
