import { BOOLEAN, INT } from '../../data/types/data-types'
import { typeMismatch } from '../call-errors'
import { constantAt, firstArgType } from '../call-shapes'
import { type CallSite, defineWindow, type WindowFunction, type WindowPartition } from '../definition'

/** The rows whose first argument is not null, and for each row (and the end) how many of those come before it. */
function indexNonNull(partition: WindowPartition): { rows: number[]; before: Int32Array } {
  const rows: number[] = []
  const before = new Int32Array(partition.length + 1)
  for (let row = 0; row < partition.length; row++) {
    if (partition.argument(0, row) !== null) rows.push(row)
    before[row + 1] = rows.length
  }
  return { rows, before }
}

/** Finds the row `offset` rows away, if there is one. */
function rowFinder(
  partition: WindowPartition,
  offset: number,
  ignoreNulls: boolean,
): (row: number) => number | undefined {
  if (!ignoreNulls || offset === 0)
    return (row) => (row + offset >= 0 && row + offset < partition.length ? row + offset : undefined)
  const { rows, before } = indexNonNull(partition)
  return (row) => rows[offset > 0 ? before[row + 1] + offset - 1 : before[row] + offset]
}

function offsetFunction(name: string, direction: 1 | -1, result: string): WindowFunction {
  const offsetOf = (call: CallSite): number =>
    direction * (call.args.length > 1 ? (constantAt<number>(call, 1) ?? 0) : 1) + 0
  return defineWindow({
    name,
    doc: `The value \`offset\` rows ${direction > 0 ? 'after' : 'before'} this one, or \`default\` if there is no such row.`,
    examples: {
      [`collect_list(r) FROM (SELECT ${name}(x, 1, 0) OVER (ORDER BY x) r FROM VALUES (4), (5), (6) t(x))`]: result,
    },
    params: 'col, offset = 1, default?: lit',
    args: ({ args }) => ['any', INT, args[0].type],
    constants: [1],
    modifiers: ['ignoreNulls'],
    bind: (_, { ignoreNulls = false }) => ignoreNulls,
    returns: firstArgType,
    nullable: ({ args }) => args.length < 3 || args[0].nullable || args[2].nullable,
    display: ([value, offset = '1', fallback = 'NULL']) => `${name}(${value}, ${offset}, ${fallback})`,
    frame: (call) => [offsetOf(call), offsetOf(call)],
    prepare: (call) => (partition) => {
      const find = rowFinder(partition, offsetOf(call), call.bound)
      return (row) => {
        const found = find(row)
        if (found !== undefined) return partition.argument(0, found)
        return call.args.length > 2 ? partition.argument(2, row) : null
      }
    },
  })
}

export const lag = offsetFunction('lag', -1, '[0, 4, 5]')
export const lead = offsetFunction('lead', 1, '[5, 6, 0]')

export const nthValue = defineWindow({
  name: 'nth_value',
  doc: "The value in the frame's row number `offset`, from 1; NULL if the frame is shorter.",
  examples: { 'max(r) FROM (SELECT nth_value(x, 2) OVER (ORDER BY x) r FROM VALUES (4), (5), (6) t(x))': '5' },
  params: 'col, offset, ignoreNulls?',
  args: ['any', INT, BOOLEAN],
  constants: [1, 2],
  modifiers: ['ignoreNulls'],
  bind(call, { ignoreNulls = constantAt(call, 2) === true }) {
    const offset = constantAt<number>(call, 1) ?? 0
    if (offset <= 0) throw typeMismatch('VALUE_OUT_OF_RANGE', call, 'the offset must be positive.')
    return { offset, ignoreNulls }
  },
  returns: firstArgType,
  display: ([value, offset], { bound }) => `nth_value(${value}, ${offset})${bound.ignoreNulls ? ' ignore nulls' : ''}`,
  prepare:
    ({ bound: { offset, ignoreNulls } }) =>
    (partition) => {
      const find = rowFinder(partition, offset, ignoreNulls)
      return (row) => {
        const [start, end] = [partition.frameStart(row), partition.frameEnd(row)]
        const found = start < end ? find(start - 1) : undefined
        return found !== undefined && found < end ? partition.argument(0, found) : null
      }
    },
})
