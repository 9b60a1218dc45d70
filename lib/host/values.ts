import type { Bytes } from './bytes'

/** Questions about any value. Unlike `instanceof`, the checks hold for one from another realm, as under Jest. */
export interface Values {
  isUint8Array(value: unknown): value is Uint8Array
  isTypedArray(value: unknown): value is ArrayBufferView & { join(): string }
  isArrayBuffer(value: unknown): value is ArrayBuffer
  isSharedArrayBuffer(value: unknown): boolean
  isAnyArrayBuffer(value: unknown): value is ArrayBufferLike
  isDate(value: unknown): value is Date
  isRegExp(value: unknown): value is RegExp
  isMap(value: unknown): value is Map<unknown, unknown>
  isSet(value: unknown): value is Set<unknown>
  isNativeError(value: unknown): value is Error
  isBoxedPrimitive(value: unknown): boolean
  isStringObject(value: unknown): boolean
  isProxy(value: unknown): boolean
  isModuleNamespaceObject(value: unknown): boolean
  isDeepStrictEqual(a: unknown, b: unknown): boolean
  /** As `console.log` would print it. */
  inspect(value: unknown): string
  /** What a message would carry, as bytes. Throws for what only a message can, such as a SharedArrayBuffer. */
  cloneToBytes(value: unknown): Uint8Array
  cloneFromBytes(bytes: Uint8Array): unknown
  /** The same in the form that files keep, where a typed array is only the bytes that it views. */
  serialize(value: unknown): Bytes
  /** Typed arrays in the result may be views of `bytes`. */
  deserialize(bytes: Uint8Array): unknown
}
