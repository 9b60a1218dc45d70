/** HyperLogLog++ (Heule, Nunkesser and Hall, 2013) without its sparse form, as Spark runs it. */

import { lazy } from '../../host/index'

const hyperLogLogBias = lazy<typeof import('./hyper-log-log-bias')>(() => require('./hyper-log-log-bias'))

/** The precisions from 4 up to this one have measured biases. */
const LAST_CORRECTED_PRECISION = 18
const NEIGHBOURS = 6

/** The base-2 logarithm of the number of registers that a relative standard deviation calls for. */
export function precisionFor(deviation: number): number {
  return Math.ceil((2 * Math.log(1.106 / deviation)) / Math.LN2)
}

/** `hash` is an unsigned 64-bit integer. Its first bits pick a register, which keeps the longest run of zeros after. */
export function addHash(registers: Uint8Array, precision: number, hash: bigint): void {
  const high = Number(hash >> 32n)
  const rest = high << precision
  const zeros = rest === 0 ? 32 - precision + Math.clz32(Number(BigInt.asUintN(32, hash))) : Math.clz32(rest)
  const index = high >>> (32 - precision)
  registers[index] = Math.max(registers[index], zeros + 1)
}

export function estimateCardinality(registers: Uint8Array, precision: number): number {
  const m = registers.length
  let [sum, empty] = [0, 0]
  for (const register of registers) {
    sum += 1 / 2 ** register
    if (register === 0) empty++
  }
  const alpha = [0.673, 0.697, 0.709][precision - 4] ?? 0.7213 / (1 + 1.079 / m)
  const raw = (alpha * m * m) / sum
  const linear = m * Math.log(m / empty)
  if (empty > 0 && raw <= 2.5 * m) return Math.round(linear)
  if (precision > LAST_CORRECTED_PRECISION) return Math.round(raw)
  const { BIAS_TABLES } = hyperLogLogBias()
  const { threshold, estimates, biases } = BIAS_TABLES[precision - 4]
  if (empty > 0 && linear <= threshold) return Math.round(linear)
  return Math.round(raw < 5 * m ? raw - biasNear(raw, estimates, biases) : raw)
}

/** The mean bias of the measured estimates that are nearest to `raw`. */
function biasNear(raw: number, estimates: readonly number[], biases: readonly number[]): number {
  const above = estimates.findIndex((estimate) => estimate >= raw)
  let low = Math.max((above < 0 ? estimates.length : above) - NEIGHBOURS + 1, 0)
  let high = Math.min(low + NEIGHBOURS, estimates.length)
  while (high < estimates.length && Math.abs(raw - estimates[high]) < Math.abs(raw - estimates[low]))
    [low, high] = [low + 1, high + 1]
  return biases.slice(low, high).reduce((sum, bias) => sum + bias) / (high - low)
}
