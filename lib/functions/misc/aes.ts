import { SparkRuntimeException } from '../../data/errors/exceptions'
import { BINARY, STRING } from '../../data/types/data-types'
import type { AesParameters } from '../../host/crypto'
import { Bytes, host } from '../../host/index'
import { invalidParameter } from '../call-errors'
import { shownAs } from '../call-shapes'
import { defineRewrite, defineScalar } from '../definition'

interface Scheme {
  readonly mode: AesParameters['mode']
  readonly ivLength: number
}

const MODES = new Map([
  ['ECB', { padding: 'PKCS', ivLength: 0 }],
  ['CBC', { padding: 'PKCS', ivLength: 16 }],
  ['GCM', { padding: 'NONE', ivLength: 12 }],
])
/** GCM appends a tag, which also covers the additional data. */
const TAG_LENGTH = 16
const NO_BYTES = new Uint8Array()

function invalid(subclass: string, message: string): Error {
  return invalidParameter(subclass, 'AES', message, SparkRuntimeException)
}

function unsupported(subclass: string, message: string): Error {
  return new SparkRuntimeException(`UNSUPPORTED_FEATURE.${subclass}`, message)
}

function schemeOf(key: Uint8Array, modeName: string, padding: string, aad: Uint8Array): Scheme {
  if (![16, 24, 32].includes(key.length)) {
    throw invalid('AES_KEY_LENGTH', `the key must have 16, 24 or 32 bytes, but it has ${key.length}.`)
  }
  const mode = modeName.toUpperCase() as Scheme['mode']
  const known = MODES.get(mode)
  if (!known || ![known.padding, 'DEFAULT'].includes(padding.toUpperCase())) {
    throw unsupported(
      'AES_MODE',
      `AES has ECB and CBC with PKCS padding and GCM with NONE, but not ${modeName} with ${padding}.`,
    )
  }
  if (aad.length > 0 && mode !== 'GCM')
    throw unsupported('AES_MODE_AAD', `AES in ${mode} mode takes no additional data.`)
  return { mode, ivLength: known.ivLength }
}

function initializationVector({ mode, ivLength }: Scheme, given: Uint8Array): Uint8Array {
  if (given.length === 0) return host.crypto.randomBytes(ivLength)
  if (ivLength === 0) throw unsupported('AES_MODE_IV', `AES in ${mode} mode takes no initialization vector.`)
  if (given.length === ivLength) return given
  throw invalid('AES_IV_LENGTH', `${mode} needs an initialization vector of ${ivLength} bytes, not ${given.length}.`)
}

function encrypt(
  input: Uint8Array,
  key: Uint8Array,
  mode = 'GCM',
  padding = 'DEFAULT',
  givenIv = NO_BYTES,
  aad = NO_BYTES,
): Uint8Array {
  const scheme = schemeOf(key, mode, padding, aad)
  const iv = initializationVector(scheme, givenIv)
  const encrypted = host.crypto.aesEncrypt(input, { mode: scheme.mode, key, iv, additionalData: aad })
  return new Uint8Array(Bytes.concat([iv, encrypted]))
}

function decrypt(input: Uint8Array, key: Uint8Array, mode = 'GCM', padding = 'DEFAULT', aad = NO_BYTES): Uint8Array {
  const scheme = schemeOf(key, mode, padding, aad)
  const { ivLength } = scheme
  if (input.length < ivLength + (scheme.mode === 'GCM' ? TAG_LENGTH : 0))
    throw invalid('AES_CRYPTO_ERROR', 'the input is too short to be a ciphertext.')
  try {
    const parameters = { mode: scheme.mode, key, iv: input.subarray(0, ivLength), additionalData: aad }
    return new Uint8Array(host.crypto.aesDecrypt(input.subarray(ivLength), parameters))
  } catch {
    throw invalid('AES_CRYPTO_ERROR', 'the input does not decrypt with this key, mode and additional data.')
  }
}

export const aesEncrypt = defineScalar({
  name: 'aes_encrypt',
  doc: 'Encrypts with a key of 16, 24 or 32 bytes, in GCM (the default), CBC or ECB mode. The IV is random unless given, and comes first in the result.',
  examples: { "length(aes_encrypt('note', 'a key of 16 byte'))": '32' },
  params: 'input, key, mode = "GCM", padding = "DEFAULT", iv?, aad?',
  args: [BINARY, BINARY, STRING, STRING, BINARY],
  returns: BINARY,
  nullable: true,
  // Every row needs its own random IV.
  foldable: false,
  display: shownAs('aes_encrypt', '', '', 'GCM', 'DEFAULT', '', ''),
  evaluate: encrypt,
})

const DECRYPTION = {
  params: 'input, key, mode = "GCM", padding = "DEFAULT", aad?',
  args: [BINARY, BINARY, STRING, STRING, BINARY],
  display: shownAs(undefined, '', '', 'GCM', 'DEFAULT', ''),
}

export const aesDecrypt = defineScalar({
  ...DECRYPTION,
  name: 'aes_decrypt',
  doc: 'Decrypts what `aes_encrypt` gave.',
  examples: { "string(aes_decrypt(aes_encrypt('note', 'a key of 16 byte'), 'a key of 16 byte'))": 'note' },
  returns: BINARY,
  nullable: true,
  evaluate: decrypt,
})

export const tryAesDecrypt = defineRewrite({
  ...DECRYPTION,
  name: 'try_aes_decrypt',
  doc: 'As `aes_decrypt`, but NULL if the input does not decrypt.',
  examples: { "try_aes_decrypt(aes_encrypt('note', 'a key of 16 byte'), 'some other key!!')": 'NULL' },
  rewrite: ({ args }, build) => build.call('try_eval', build.call('aes_decrypt', ...args)),
})
