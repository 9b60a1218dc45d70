import type { Bytes } from './bytes'

export interface AesParameters {
  readonly mode: 'ECB' | 'CBC' | 'GCM'
  readonly key: Uint8Array
  readonly iv: Uint8Array
  /** For GCM, whose ciphertext ends with a tag of 16 bytes. The other modes pad as PKCS #7 does. */
  readonly additionalData: Uint8Array
}

/** An algorithm is `md5`, `sha1`, `sha224`, `sha256`, `sha384` or `sha512`. Text counts as UTF-8. */
export interface Crypto {
  hexDigest(algorithm: string, data: string | Uint8Array): string
  hmac(algorithm: string, key: Uint8Array, data: Uint8Array): Bytes
  randomBytes(length: number): Bytes
  randomUuid(): string
  aesEncrypt(plain: Uint8Array, parameters: AesParameters): Bytes
  /** Throws if the padding or the tag is wrong. */
  aesDecrypt(encrypted: Uint8Array, parameters: AesParameters): Bytes
}
