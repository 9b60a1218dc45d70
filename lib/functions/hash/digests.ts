import { SparkRuntimeException } from '../../data/errors/exceptions'
import { BINARY, INT, LONG, STRING } from '../../data/types/data-types'
import { host } from '../../host/index'
import { invalidParameter } from '../call-errors'
import { shownAs } from '../call-shapes'
import { defineScalar } from '../definition'

function hexDigest(algorithm: string): (bytes: Uint8Array) => string {
  const digest = host.crypto.hexDigest
  return (bytes) => digest(algorithm, bytes)
}

export const md5 = defineScalar({
  name: 'md5',
  doc: 'The MD5 digest, in hexadecimal.',
  examples: { "md5('abc')": '900150983cd24fb0d6963f7d28e17f72' },
  params: 'col',
  args: [BINARY],
  returns: STRING,
  prepare: () => hexDigest('md5'),
})

export const sha1 = defineScalar({
  name: 'sha1',
  aliases: ['sha'],
  doc: 'The SHA-1 digest, in hexadecimal.',
  examples: { "sha1('abc')": 'a9993e364706816aba3e25717850c26c9cd0d89d' },
  params: 'col',
  args: [BINARY],
  returns: STRING,
  prepare: () => hexDigest('sha1'),
})

export const sha2 = defineScalar({
  name: 'sha2',
  doc: 'The SHA-2 digest of 224, 256 (or 0), 384 or 512 bits, in hexadecimal; NULL for another length.',
  examples: { "sha2('abc', 224)": '23097d223405d8228642a477bda255b32aadbce4bda0b3f7e36c9da7' },
  params: 'col, numBits',
  args: [BINARY, INT],
  returns: STRING,
  nullable: true,
  prepare() {
    const digests = new Map([0, 224, 256, 384, 512].map((bits) => [bits, hexDigest(`sha${bits || 256}`)]))
    return (bytes: Uint8Array, bits: number) => digests.get(bits)?.(bytes) ?? null
  },
})

/** `zlib.crc32` is missing before Node 20.15. */
function crcTable(): Int32Array {
  return Int32Array.from({ length: 256 }, (_, byte) => {
    let crc = byte
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1
    return crc
  })
}

export const crc32 = defineScalar({
  name: 'crc32',
  doc: 'The CRC-32 checksum.',
  examples: { "crc32('abc')": '891568578' },
  params: 'col',
  args: [BINARY],
  returns: LONG,
  prepare() {
    const table = crcTable()
    return (bytes: Uint8Array) => ~bytes.reduce((crc, byte) => table[(crc ^ byte) & 0xff] ^ (crc >>> 8), -1) >>> 0
  },
})

export const hmac = defineScalar({
  name: 'hmac',
  doc: 'The HMAC of a message, with SHA-256 by default, or MD5, SHA-1, SHA-224, SHA-384 or SHA-512.',
  examples: { "hex(hmac('k', 'abc', 'MD5'))": '75972C9C6569F2F407752DDB02AC79DE' },
  params: 'key, message, algorithm?',
  args: [BINARY, BINARY, STRING],
  returns: BINARY,
  nullable: true,
  display: shownAs('hmac', '', '', 'SHA-256'),
  prepare() {
    return (key: Uint8Array, message: Uint8Array, algorithm: string = 'SHA-256') => {
      if (!/^(MD5|SHA-?(1|224|256|384|512))$/i.test(algorithm)) {
        throw invalidParameter('HMAC_ALGORITHM', 'hmac', `there is no algorithm '${algorithm}'.`, SparkRuntimeException)
      }
      if (key.length === 0)
        throw invalidParameter('HMAC_CRYPTO_ERROR', 'hmac', 'the key is empty.', SparkRuntimeException)
      return new Uint8Array(host.crypto.hmac(algorithm.replace('-', '').toLowerCase(), key, message))
    }
  },
})
