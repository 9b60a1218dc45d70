import { XorShiftRandom } from '../../data/random/jvm-random'
import { INT, LONG, STRING } from '../../data/types/data-types'
import { addLongs, type Long, wrapInt64 } from '../../data/values/long'
import { Bytes } from '../../host/index'
import { exactTarget } from '../../semantics/type-rules/coercion'
import { typeMismatch, unexpectedInputType } from '../call-errors'
import { constantAt } from '../call-shapes'
import { defineScalar } from '../definition'
import { checkTextLength } from './code-points'

const ALPHABET = Bytes.from('0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ')

export const randstr = defineScalar<Long>({
  name: 'randstr',
  doc: "Random digits and letters. With a seed, they are Spark's.",
  examples: { 'length(randstr(8))': '8' },
  params: 'length, seed?',
  args(call) {
    if (call.args.length > 1 && !exactTarget(call.args[1].type, [INT, LONG]))
      throw unexpectedInputType(call, 1, [INT, LONG])
    return [INT, [INT, LONG]]
  },
  constants: [0, 1],
  bind(call) {
    if ((constantAt<number>(call, 0) ?? 0) < 0)
      throw typeMismatch('VALUE_OUT_OF_RANGE', call, 'the length cannot be negative.')
    return call.args.length > 1 ? (constantAt<Long>(call, 1) ?? 0) : Math.floor(Math.random() * 2 ** 53)
  },
  returns: STRING,
  nullable: false,
  nulls: 'accept',
  nondeterministic: true,
  prepare({ bound: seed }, { partition }) {
    const random = new XorShiftRandom(wrapInt64(addLongs(seed, partition)))
    return (count: number | null) => {
      const length = count ?? 0
      checkTextLength('randstr', length)
      const bytes = Bytes.alloc(length)
      for (let i = 0; i < length; i++) bytes[i] = ALPHABET[Math.abs(random.nextInt() % ALPHABET.length)]
      return bytes.toString('latin1')
    }
  },
})
