import { SparkRuntimeException } from '../../data/errors/exceptions'
import { BINARY, BOOLEAN, INT, STRING } from '../../data/types/data-types'
import { asBuffer } from '../../data/vectors/vector'
import { invalidParameter } from '../call-errors'
import { shownAs } from '../call-shapes'
import { type CallSite, defineScalar } from '../definition'
import { characterCount, sliceCharacters } from './code-points'
import type { CollatedSearch } from './collated/collated-search'
import { searchedText, searching } from './collated-calls'

function textTest(method: 'contains' | 'startsWith' | 'endsWith', test: (text: string, part: string) => boolean) {
  const ofBytes = ({ args }: CallSite): boolean => args.every(({ type }) => type.kind === 'binary')
  return {
    params: 'left, right',
    args: (call: CallSite) => searchedText(ofBytes(call) ? BINARY : STRING)(call),
    returns: BOOLEAN,
    nullable: (call: CallSite) => ofBytes(call) || call.args.some(({ nullable }) => nullable),
    prepare: (call: CallSite) =>
      ofBytes(call)
        ? (a: Uint8Array, b: Uint8Array) => test(asBuffer(a).toString('latin1'), asBuffer(b).toString('latin1'))
        : searching(test, (search) => search[method])(call),
  }
}

export const contains = defineScalar({
  ...textTest('contains', (text, part) => text.includes(part)),
  name: 'contains',
  doc: 'Whether the first string or binary value holds the second.',
  examples: { "contains('flint', 'lin')": 'true' },
})

export const startswith = defineScalar({
  ...textTest('startsWith', (text, part) => text.startsWith(part)),
  name: 'startswith',
  doc: 'Whether the first string or binary value begins with the second.',
  examples: { "startswith('flint', 'fl')": 'true' },
})

export const endswith = defineScalar({
  ...textTest('endsWith', (text, part) => text.endsWith(part)),
  name: 'endswith',
  doc: 'Whether the first string or binary value ends with the second.',
  examples: { "endswith('flint', 'fl')": 'false' },
})

/** The position of the nth occurrence, from 1, or 0. A negative `start` counts from the end, and searches backwards. */
function positionOf(text: string, part: string, start: number, occurrence: number): number {
  if (part === '') return 1
  if (start === 0) return 0
  if (-start > characterCount(text)) return 0
  let index = start === 1 ? 0 : sliceCharacters(text, 0, start > 0 ? start - 1 : start).length
  for (let found = 0; found < occurrence; found++) {
    const from = found === 0 ? index : index + Math.sign(start)
    index = from < 0 ? -1 : start > 0 ? text.indexOf(part, from) : text.lastIndexOf(part, from)
    if (index < 0) return 0
  }
  return characterCount(text.slice(0, index)) + 1
}

type Position = CollatedSearch['position']

const nthPosition =
  (position: Position) =>
  (text: string, part: string, start: number = 1, occurrence: number = 1) => {
    if (occurrence >= 1) return position(text, part, start, occurrence)
    const message = `the occurrence must be at least 1, and is ${occurrence}.`
    throw invalidParameter('OCCURRENCE', 'instr', message, SparkRuntimeException)
  }

const firstPosition =
  (position: Position) =>
  (part: string | null, text: string | null, start: number | null = 1) => {
    if (start === null) return 0
    if (part === null || text === null) return null
    return start < 1 ? 0 : position(text, part, start, 1)
  }

export const instr = defineScalar({
  name: 'instr',
  doc: 'The position of the first (or nth) occurrence of `substr`, from 1; 0 if there is none. A negative `start` searches backwards.',
  examples: { "instr('banana', 'an')": '2', "instr('banana', 'an', 1, 2)": '4' },
  params: 'str, substr, start?, occurrence?',
  args: searchedText(STRING, STRING, INT),
  returns: INT,
  display: (args) => `instr(${(args.length === 3 ? [...args, '1'] : args).join(', ')})`,
  prepare: searching(nthPosition(positionOf), (search) => nthPosition(search.position)),
})

export const locate = defineScalar({
  name: 'locate',
  aliases: ['position'],
  doc: 'The position of the first occurrence of `substr` from `pos` on, counting from 1; 0 if there is none.',
  examples: { "locate('an', 'banana', 3)": '4' },
  params: 'substr, str, pos?',
  args: searchedText(STRING, STRING, INT),
  returns: INT,
  nullable: ({ args }) => args[0].nullable || args[1].nullable,
  nulls: 'accept',
  display: shownAs(undefined, '', '', '1'),
  prepare: searching(firstPosition(positionOf), (search) => firstPosition(search.position)),
})

export const findInSet = defineScalar({
  name: 'find_in_set',
  doc: 'The position of a string in a list of them with commas between, from 1; 0 if it is not there.',
  examples: { "find_in_set('b', 'a,b,c')": '2' },
  params: 'str, str_array',
  args: [STRING],
  returns: INT,
  prepare: searching(
    (text: string, list: string) => list.split(',').indexOf(text) + 1,
    (search) => search.findInSet,
  ),
})
