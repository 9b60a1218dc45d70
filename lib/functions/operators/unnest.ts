import { BOOLEAN, field, LONG, type ArrayType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { constantAt } from '../call-shapes'
import { defineGenerator } from '../definition'

/** The name has a space, so only the parser's UNNEST can call it. */
export const unnest = defineGenerator({
  name: 'from unnest',
  doc: '`FROM UNNEST(a, b) [WITH ORDINALITY]`: a row for each position of the arrays, the shorter padded with NULL.',
  examples: {},
  params: 'withOrdinality, array, ...arrays',
  args: [BOOLEAN, 'array'],
  strictArgs: true,
  constants: [0],
  columns(call) {
    const types = call.args.slice(1).map(({ type }) => type as ArrayType)
    const several = types.length > 1
    const columns = types.map(({ element, containsNull }, i) =>
      field(several ? `col${i}` : 'col', element, several || containsNull),
    )
    return constantAt<boolean>(call, 0) ? [...columns, field('ordinality', LONG, false)] : columns
  },
  prepare: () =>
    function* (withOrdinality: boolean, ...arrays: (readonly Value[] | null)[]) {
      const length = Math.max(...arrays.map((array) => array?.length ?? 0))
      for (let i = 0; i < length; i++) {
        const row = arrays.map((array) => array?.[i] ?? null)
        yield withOrdinality ? [...row, i + 1] : row
      }
    },
})
