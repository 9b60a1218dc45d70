/** Loading it takes milliseconds that most programs need not pay. */
export function loadCrypto(): typeof import('node:crypto') {
  return require('node:crypto') as typeof import('node:crypto')
}
