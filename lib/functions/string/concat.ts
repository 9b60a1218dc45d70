import { readSetting } from '../../conf/setting'
import { CONCAT_BINARY_AS_STRING, ELT_OUTPUT_AS_STRING } from '../../conf/settings/legacy-settings'
import { ANSI } from '../../conf/settings/sql-settings'
import { ArrayIndexOutOfBoundsException } from '../../data/errors/exceptions'
import { arrayType, BINARY, type DataType, INT, STRING } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { Bytes } from '../../host/index'
import { mergedType } from '../../semantics/type-rules/common-type'
import type { Thunk } from '../call-shapes'
import { commonArgType } from '../common-argument-type'
import { type CallSite, defineScalar } from '../definition'

/** The type of a result made from all the arguments, which share a collation. */
function joinedTextType({ args }: CallSite): DataType {
  const types = args.map(({ type }) => (type.kind === 'array' ? type.element : type))
  return types.find((type) => type.kind === 'string') ?? types.find(({ kind }) => kind === 'binary') ?? STRING
}

export const concat = defineScalar({
  name: 'concat',
  doc: 'Joins strings, binary values or arrays end to end. NULL if any is NULL.',
  examples: { "concat('row ', 7)": 'row 7', 'concat(array(1), array(2, 3))': '[1, 2, 3]' },
  params: '...cols',
  args(call) {
    const kinds = call.args.map((arg) => arg.type.kind)
    if (kinds.includes('array')) return [{ castTo: commonArgType(call) }]
    return [
      kinds.every((kind) => kind === 'binary') && !readSetting(call.settings, CONCAT_BINARY_AS_STRING)
        ? BINARY
        : STRING,
    ]
  },
  returns: ({ args }) => (args.length === 0 ? STRING : mergedType(args)),
  prepare({ type, args }) {
    if (type.kind === 'array') return (...arrays: Value[][]) => ([] as Value[]).concat(...arrays)
    if (type.kind === 'binary') return (...parts: Uint8Array[]) => new Uint8Array(Bytes.concat(parts))
    if (args.length === 2) return (a: string, b: string) => a + b
    return (...parts: string[]) => parts.reduce((joined, part) => joined + part, '')
  },
})

export const concatWs = defineScalar({
  name: 'concat_ws',
  doc: 'Joins strings, and the strings of arrays, with a separator between them. NULLs are skipped.',
  examples: { "concat_ws('-', 'a', NULL, array('b', 'c'))": 'a-b-c' },
  params: 'sep, ...cols',
  args: ({ args }) =>
    args.map(({ type }, i) =>
      i > 0 && type.kind === 'array' ? arrayType(type.element.kind === 'string' ? type.element : STRING) : STRING,
    ),
  returns: joinedTextType,
  nullable: ({ args }) => args[0].nullable,
  nulls: 'accept',
  prepare({ args }) {
    const hasArrays = args.some(({ type }) => type.kind === 'array')
    return (separator: string | null, ...parts: (string | null | (string | null)[])[]) =>
      separator === null ? null : (hasArrays ? parts.flat() : parts).filter((part) => part !== null).join(separator)
  },
})

export const elt = defineScalar<boolean>({
  name: 'elt',
  doc: 'The nth of the strings that follow, from 1. If there is none, an error; or NULL outside ANSI mode.',
  examples: { "elt(2, 'a', 'b')": 'b' },
  params: 'n, first, ...rest',
  args: ({ args, settings }) => [
    INT,
    args.slice(1).every(({ type }) => type.kind === 'binary') && !readSetting(settings, ELT_OUTPUT_AS_STRING)
      ? BINARY
      : STRING,
  ],
  bind: ({ settings }) => readSetting(settings, ANSI),
  returns: joinedTextType,
  nullable: true,
  nulls: 'lazy',
  prepare:
    ({ bound: throws }) =>
    (position: Thunk<number>, ...choices: Thunk[]) => {
      const n = position()
      if (n !== null && n >= 1 && n <= choices.length) return choices[n - 1]()
      if (n === null || !throws) return null
      throw new ArrayIndexOutOfBoundsException(
        'INVALID_ARRAY_INDEX',
        `elt was asked for string ${n} of ${choices.length}.`,
      )
    },
})
