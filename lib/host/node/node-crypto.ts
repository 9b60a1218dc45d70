import node, { type CipherGCM, type DecipherGCM } from 'node:crypto'
import type { AesParameters, Crypto } from '../crypto'

const TAG_BYTES = 16

export const crypto: Crypto = {
  // `hash` spares an object per call. It came with Node 20.12.
  hexDigest: (algorithm, data) => node.hash?.(algorithm, data) ?? node.createHash(algorithm).update(data).digest('hex'),
  hmac: (algorithm, key, data) => node.createHmac(algorithm, key).update(data).digest(),
  randomBytes: (length) => node.randomBytes(length),
  randomUuid: () => node.randomUUID(),

  aesEncrypt(plain, parameters) {
    const { mode, key, iv, additionalData } = parameters
    const cipher = node.createCipheriv(cipherOf(parameters), key, iv) as CipherGCM
    if (mode !== 'GCM') return Buffer.concat([cipher.update(plain), cipher.final()])
    return Buffer.concat([cipher.setAAD(additionalData).update(plain), cipher.final(), cipher.getAuthTag()])
  },

  aesDecrypt(encrypted, parameters) {
    const { mode, key, iv, additionalData } = parameters
    const decipher = node.createDecipheriv(cipherOf(parameters), key, iv) as DecipherGCM
    const end = encrypted.length - (mode === 'GCM' ? TAG_BYTES : 0)
    if (end < 0) throw new RangeError('The ciphertext is shorter than its tag.')
    if (mode === 'GCM') decipher.setAAD(additionalData).setAuthTag(encrypted.subarray(end))
    return Buffer.concat([decipher.update(encrypted.subarray(0, end)), decipher.final()])
  },
}

function cipherOf({ mode, key }: AesParameters): string {
  return `aes-${8 * key.length}-${mode}`
}
