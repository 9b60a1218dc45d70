import { type DataType, field, NULL, sameType } from '../../data/types/data-types'
import { INT } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { mergedType } from '../../semantics/type-rules/common-type'
import { typeMismatch, unexpectedInputType } from '../call-errors'
import { constantAt } from '../call-shapes'
import { type CallSite, defineGenerator } from '../definition'

/** The values fill the rows from left to right. A column's values must agree in type, apart from untyped NULLs. */
function columnTypes(call: CallSite): DataType[] {
  if (call.args[0].type.kind !== 'int') throw unexpectedInputType(call, 0, INT)
  const rows = constantAt<number>(call, 0) ?? 0
  if (rows < 1) throw typeMismatch('VALUE_OUT_OF_RANGE', call, 'the number of rows must be at least 1.')
  const values = call.args.slice(1)
  const width = Math.ceil(values.length / rows)
  return Array.from({ length: width }, (_, column) => {
    const typed = values.filter(({ type }, i) => i % width === column && type.kind !== 'null')
    if (typed.some(({ type }) => !sameType(type, typed[0].type))) {
      throw typeMismatch('STACK_COLUMN_DIFF_TYPES', call, `the values of column ${column} differ in type.`)
    }
    return typed.length === 0 ? NULL : mergedType(typed)
  })
}

export const stack = defineGenerator({
  name: 'stack',
  doc: 'Lays the values out in `n` rows, from left to right. NULLs fill what is left.',
  examples: { 'stack(1, 7)': '7' },
  params: 'n, first, ...rest',
  args: ['any'],
  constants: [0],
  columns: (call) => columnTypes(call).map((type, i) => field(`col${i}`, type)),
  prepare(call) {
    const types = columnTypes(call)
    return function* (rows: number, ...values: Value[]) {
      for (let row = 0; row < rows; row++) yield types.map((_, column) => values[row * types.length + column] ?? null)
    }
  },
})
