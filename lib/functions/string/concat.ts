import { BINARY, STRING } from '../../data/types'
import type { Value } from '../../data/values'
import { commonArgType, mergedType } from '../common-type'
import { defineScalar } from '../definition'

export const concat = defineScalar({
  name: 'concat',
  doc: 'Joins strings, binary values or arrays end to end. NULL if any is NULL.',
  examples: { "concat('row ', 7)": 'row 7', 'concat(array(1), array(2, 3))': '[1, 2, 3]' },
  params: '...cols',
  args(call) {
    const kinds = call.args.map((arg) => arg.type.kind)
    if (kinds.includes('array')) return [{ castTo: commonArgType(call) }]
    return [kinds.every((kind) => kind === 'binary') ? BINARY : STRING]
  },
  returns: ({ args }) => (args.length === 0 ? STRING : mergedType(args)),
  prepare({ type }) {
    if (type.kind === 'array') return (...arrays: Value[][]) => ([] as Value[]).concat(...arrays)
    if (type.kind === 'binary') return (...parts: Uint8Array[]) => new Uint8Array(Buffer.concat(parts))
    return (...parts: string[]) => parts.join('')
  },
})
