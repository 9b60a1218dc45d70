import { AnalysisException } from '../../data/errors/exceptions'
import { MersenneTwister } from '../../data/random/mersenne-twister'
import { BINARY, BOOLEAN, STRING } from '../../data/types/data-types'
import { addLongs, type Long } from '../../data/values/long'
import { comparatorOf, nullsFirst } from '../../semantics/ordering/comparators'
import { invalidParameter, unexpectedInputType } from '../call-errors'
import { constantAt, firstArgType, shownAs } from '../call-shapes'
import { type CallSite, defineScalar } from '../definition'
import { arrayAt, type Items, requireOrderable } from './collection-support'

export const sortArray = defineScalar({
  name: 'sort_array',
  doc: 'The array in ascending order with NULLs first, or in descending order with NULLs last.',
  examples: { 'sort_array(array(2, NULL, 1))': '[NULL, 1, 2]', 'sort_array(array(1, 2), false)': '[2, 1]' },
  params: 'col, asc?',
  args(call) {
    requireOrderable(call, call.args[0].type)
    if (call.args.length > 1 && call.args[1].type.kind !== 'boolean') throw unexpectedInputType(call, 1, BOOLEAN)
    return ['array', BOOLEAN]
  },
  constants: [1],
  returns: firstArgType,
  display: shownAs(undefined, '', 'true'),
  prepare(call) {
    const compare = nullsFirst(comparatorOf(arrayAt(call).element))
    return (items: Items, ascending: boolean = true) => items.toSorted(ascending ? compare : (a, b) => compare(b, a))
  },
})

export const reverse = defineScalar({
  name: 'reverse',
  doc: 'The characters of a string, the bytes of a binary value or the elements of an array, last first.',
  examples: { "reverse('flint')": 'tnilf', 'reverse(array(1, 2))': '[2, 1]' },
  params: 'col',
  args: [[STRING, BINARY, 'array']],
  returns: firstArgType,
  evaluate: (value: string | Uint8Array | Items) =>
    typeof value === 'string' ? [...value].reverse().join('') : value.toReversed(),
})

function shuffleSeed(call: CallSite): Long {
  const seed = call.args.at(1)
  if (!seed) return Math.floor(Math.random() * 2 ** 53)
  if (seed.kind === 'Literal' && ['int', 'long'].includes(seed.type.kind)) return constantAt<Long>(call, 1) ?? 0
  throw invalidParameter('LONG', 'shuffle', 'the seed must be a constant INT or BIGINT.', AnalysisException)
}

export const shuffle = defineScalar<Long>({
  name: 'shuffle',
  doc: "The array in a random order. With a seed, the order is Spark's.",
  examples: { 'size(shuffle(array(1, 2, 3), 7))': '3' },
  params: 'col, seed?',
  args: ['array', 'any'],
  bind: shuffleSeed,
  returns: firstArgType,
  nondeterministic: true,
  display: ([array]) => `shuffle(${array})`,
  prepare({ bound: seed }, { partition }) {
    const random = MersenneTwister.ofLong(addLongs(seed, partition))
    return (items: Items) => {
      const shuffled = [...items]
      items.forEach((item, i) => {
        const place = random.nextInt(i + 1)
        shuffled[i] = shuffled[place]
        shuffled[place] = item
      })
      return shuffled
    }
  },
})
