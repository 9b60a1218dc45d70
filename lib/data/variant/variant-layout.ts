/**
 * The Parquet variant encoding, version 1. A value starts with a byte whose low two bits are its basic type; the other
 * six are a primitive's code, a short string's length, or the widths of a container's counts, ids and offsets.
 */
import { SparkRuntimeException } from '../errors/exceptions'

export const [PRIMITIVE, SHORT_STRING, OBJECT, ARRAY] = [0, 1, 2, 3]
export const VERSION = 1
export const MAX_VARIANT_BYTES = 128 * 1024 * 1024

/** A variant that is being built or changed. A scalar is its encoded bytes. */
export type VariantTree = Uint8Array | VariantTree[] | Map<string, VariantTree>

export const VARIANT_NULL = Uint8Array.of(0)

export function malformedVariant(): SparkRuntimeException {
  return new SparkRuntimeException('MALFORMED_VARIANT', 'The bytes of a variant are damaged, or are not a variant.')
}

export function variantTooLarge(): SparkRuntimeException {
  return new SparkRuntimeException('VARIANT_SIZE_LIMIT', 'A variant cannot be larger than 128 MiB.')
}

export function duplicateKey(key: string): SparkRuntimeException {
  const message = `A variant object cannot hold the key ${JSON.stringify(key)} twice.`
  return new SparkRuntimeException('VARIANT_DUPLICATE_KEY', message, { parameters: { key } })
}

/** A little-endian integer of one to four bytes. */
export function readUnsigned(bytes: Uint8Array, at: number, width: number): number {
  if (at + width > bytes.length) throw malformedVariant()
  let value = 0
  for (let i = width - 1; i >= 0; i--) value = value * 256 + bytes[at + i]
  return value
}
