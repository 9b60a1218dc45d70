import { XorShiftRandom } from '../../data/random/jvm-random'
import { MersenneTwister } from '../../data/random/mersenne-twister'
import { type DataType, DOUBLE, INT, isIntegral, LONG, STRING } from '../../data/types/data-types'
import { addLongs, type Long, wrapInt64 } from '../../data/values/long'
import { type EvaluationState } from '../../plan/evaluation-state'
import { sessionMode } from '../../semantics/casts/bind-cast'
import { castFunction } from '../../semantics/casts/cast-function'
import { NUMERIC_PRECEDENCE } from '../../semantics/type-rules/cast-rules'
import { type ArgType } from '../../semantics/type-rules/coercion'
import { constantAt, shownAs } from '../call-shapes'
import { type CallSite, defineScalar } from '../definition'
import { bindSeed } from './seeds'

const SEED: ArgType = [INT, LONG]
const SEEDED = {
  params: 'seed?',
  args: [SEED],
  strictArgs: true,
  constants: [0],
  notConstant: 'SEED_EXPRESSION_IS_UNFOLDABLE',
  bind: (call: CallSite) => bindSeed(call, 0),
  nullable: false,
  nulls: 'accept',
  nondeterministic: true,
} as const

function partitionSeed({ bound }: CallSite<Long>, { partition }: EvaluationState): Long {
  return wrapInt64(addLongs(bound, partition))
}

export const rand = defineScalar({
  ...SEEDED,
  name: 'rand',
  aliases: ['random'],
  doc: 'A random number from 0 up to 1. With a seed, the same rows in the same partitions get the same numbers.',
  examples: { 'rand(1)': '0.6363787615254752' },
  returns: DOUBLE,
  display: shownAs('rand'),
  prepare(call, state) {
    const random = new XorShiftRandom(partitionSeed(call, state))
    return () => random.nextDouble()
  },
})

export const randn = defineScalar({
  ...SEEDED,
  name: 'randn',
  doc: 'A random number from the standard normal distribution.',
  examples: { 'randn(1)': '1.6845611254444919' },
  returns: DOUBLE,
  prepare(call, state) {
    const random = new XorShiftRandom(partitionSeed(call, state))
    return () => random.nextGaussian()
  },
})

function uniformType({ args: [{ type: a }, { type: b }] }: CallSite): DataType {
  if (a.kind === 'decimal' && b.kind === 'decimal') return a.precision - a.scale > b.precision - b.scale ? a : b
  if (a.kind === 'decimal' || b.kind === 'decimal') {
    const [decimal, other] = a.kind === 'decimal' ? [a, b] : [b, a]
    return isIntegral(other) ? decimal : other
  }
  return NUMERIC_PRECEDENCE.indexOf(a.kind) > NUMERIC_PRECEDENCE.indexOf(b.kind) ? a : b
}

export const uniform = defineScalar<Long>({
  ...SEEDED,
  name: 'uniform',
  doc: 'A random number between two constants: an integer if both are.',
  examples: { 'uniform(0, 10, 1)': '6' },
  params: 'min, max, seed?',
  args: ['numeric', 'numeric', SEED],
  constants: [0, 1, 2],
  notConstant: undefined,
  bind: (call) => bindSeed(call, 2),
  returns: uniformType,
  nullable: (call) => constantAt(call, 0) === null || constantAt(call, 1) === null,
  prepare(call, state) {
    const { args, settings } = call
    const [min, max] = [0, 1].map(
      (i) => castFunction(args[i].type, DOUBLE, 'ansi', settings)(constantAt(call, i)!) as number | null,
    )
    if (min === null || max === null) return () => null
    const random = new XorShiftRandom(partitionSeed(call, state))
    const cast = castFunction(DOUBLE, call.type, sessionMode(settings), settings)
    return () => cast(min + (max - min) * random.nextDouble())
  },
})

export const uuid = defineScalar({
  ...SEEDED,
  name: 'uuid',
  doc: 'A random version 4 UUID, as text. It is not fit to be a secret.',
  examples: { 'uuid(1)': '1ced31d7-59ef-4bbc-aaf6-d506ef49e4d2' },
  returns: STRING,
  display: () => 'uuid()',
  prepare(call, state) {
    const random = MersenneTwister.ofLong(partitionSeed(call, state))
    const word = (kept = -1, set = 0): string =>
      (((random.nextWord() & kept) | set) >>> 0).toString(16).padStart(8, '0')
    return () => {
      const digits = word() + word(0xffff0fff, 0x4000) + word(0x3fffffff, 0x80000000) + word()
      return digits.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')
    }
  },
})
