// The async module that blocking.test.mjs calls.
const { setTimeout: sleep } = require('node:timers/promises')

let total = 0

module.exports = {
  add: (amount, delayMs = 1) => sleep(delayMs).then(() => (total += amount)),
  echo: (value, delayMs) => sleep(delayMs, value),
  fail: () => Promise.reject(Object.assign(new TypeError('refused'), { code: 'E42' })),
  uncloneable: async () => () => 1,
  never: () => new Promise(() => {}),
  exit: () => process.exit(9),
  crash: () => new Promise(() => setTimeout(() => null.field)),
}
