import { field, LONG } from '../../data/types/data-types'
import { defineGenerator } from '../definition'

export const replicateRows = defineGenerator({
  name: 'replicate_rows',
  doc: 'Repeats a row, for EXCEPT ALL and INTERSECT ALL.',
  examples: {},
  params: 'times',
  internal: true,
  args: [LONG],
  columns: () => [field('copy', LONG, false)],
  prepare: () =>
    function* (times: number) {
      for (let copy = 0; copy < times; copy++) yield [copy]
    },
})
