import { REPR } from './printable'
import { bytesRepr } from './repr'

/** The value of a variant column: the two buffers of the Parquet variant encoding. */
export class VariantVal {
  constructor(
    readonly value: Uint8Array,
    readonly metadata: Uint8Array,
  ) {}

  /** @internal */
  [REPR](): string {
    return `VariantVal(${bytesRepr(this.value)}, ${bytesRepr(this.metadata)})`
  }
}
