import {
  arrayType,
  BINARY,
  isFloating,
  isOrderable,
  sqlString,
  STRING,
  withoutNanos,
} from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { Bytes } from '../../host/index'
import type { Expr, SortOrder } from '../../plan/expression'
import { exprKey } from '../../plan/expression-key'
import { comparatorOf } from '../../semantics/ordering/comparators'
import { typeMismatch } from '../call-errors'
import { constantAt, firstArgType } from '../call-shapes'
import { type Aggregator, type CallModifiers, type CallSite, defineAggregate } from '../definition'
import { appendAll } from './aggregators'
import { withinGroupError } from './within-group'

type Direction = Omit<SortOrder, 'expr'>

function sortKeys(call: CallSite<readonly Direction[]>): readonly Expr[] {
  return call.args.slice(call.args.length - call.bound.length)
}

function bindListOrder(call: CallSite, { withinGroup = [], distinct }: CallModifiers): Direction[] {
  const [value] = call.args
  const written = [value, value.kind === 'Cast' ? value.child : value].map((expr) => exprKey(expr))
  if (distinct && withinGroup.some(({ expr }) => !written.includes(exprKey(expr)))) {
    throw withinGroupError(
      'MISMATCH_WITH_DISTINCT_INPUT',
      call,
      'with DISTINCT can be ordered only by its own argument',
    )
  }
  const ordered = withinGroup.find(({ expr }) => value.kind === 'Cast' && exprKey(expr) === written[1])?.expr.type
  // Values that differ may have the same text, or equal ones different texts.
  const isCollated = [value.type, ordered].some((type) => type?.kind === 'string' && type.collation)
  if (distinct && ordered && (isFloating(ordered) || withoutNanos(ordered).kind === 'timestamp' || isCollated)) {
    const problem = `with DISTINCT cannot be ordered by a ${sqlString(ordered)}. Cast it to STRING in both places`
    throw withinGroupError('MISMATCH_WITH_DISTINCT_INPUT_UNSAFE_CAST', call, problem)
  }
  if (withinGroup.some(({ expr }) => !isOrderable(expr.type))) {
    throw typeMismatch('INVALID_ORDERING_TYPE', call, 'WITHIN GROUP names values that have no order.')
  }
  return withinGroup.map(({ ascending, nullsFirst }) => ({ ascending, nullsFirst }))
}

/** The state is a column for the values, then one for each sort key. */
function sortedValues(call: CallSite<readonly Direction[]>): (columns: Value[][]) => Value[] {
  const comparators = sortKeys(call).map(({ type }) => comparatorOf(type))
  return ([values, ...keys]) => {
    const compareRows = (a: number, b: number): number => {
      for (const [k, { ascending, nullsFirst }] of call.bound.entries()) {
        const [x, y] = [keys[k][a], keys[k][b]]
        const order =
          x === null || y === null
            ? (nullsFirst ? 1 : -1) * (Number(y === null) - Number(x === null))
            : (ascending ? 1 : -1) * comparators[k](x, y)
        if (order !== 0) return order
      }
      return 0
    }
    return keys.length === 0 ? values : [...values.keys()].sort(compareRows).map((row) => values[row])
  }
}

function joinerOf(call: CallSite<readonly Direction[]>): (values: Value[]) => Value {
  const delimiter = (call.args.length - call.bound.length > 1 && constantAt<string | Uint8Array>(call, 1)) || ''
  if (firstArgType(call).kind === 'string') return (values) => values.join(delimiter as string)
  const between = Bytes.from(delimiter)
  return (values) =>
    new Uint8Array(Bytes.concat((values as Uint8Array[]).flatMap((bytes, i) => (i > 0 ? [between, bytes] : [bytes]))))
}

export const listagg = defineAggregate<readonly Direction[]>({
  name: 'listagg',
  aliases: ['string_agg'],
  doc: 'Joins the strings or binary values that are not NULL. In SQL, `WITHIN GROUP (ORDER BY …)` sorts them first.',
  examples: { "listagg(x, '+') WITHIN GROUP (ORDER BY x) FROM VALUES ('b'), (NULL), ('a') t(x)": 'a+b' },
  params: 'col, delimiter?: lit',
  args(call, { withinGroup = [] }) {
    const own = call.args.slice(0, call.args.length - withinGroup.length).map(({ type }) => type.kind)
    if (own.length > 1 && own[1] !== 'null' && (own[0] === 'binary') !== (own[1] === 'binary')) {
      throw typeMismatch('DATA_DIFF_TYPES', call, 'the values and the delimiter must both be strings, or both binary.')
    }
    return [...own.map(() => (own[0] === 'binary' ? BINARY : STRING)), 'any']
  },
  constants: [1],
  modifiers: ['withinGroup'],
  bind: bindListOrder,
  returns: firstArgType,
  nulls: 'accept',
  orderSensitive: true,
  display(names, { name, args, bound }) {
    const [value, delimiter = 'NULL'] = names.slice(0, args.length - bound.length)
    const orders = bound.map(
      ({ ascending, nullsFirst }, k) =>
        `${names[args.length - bound.length + k]} ${ascending ? 'ASC' : 'DESC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`,
    )
    if (orders.length === 0) return `${name}(${value}, ${delimiter})`
    return `listagg(${value}, ${delimiter}) WITHIN GROUP (ORDER BY ${orders.join(', ')})`
  },
  stateTypes: (call) => [call.args[0], ...sortKeys(call)].map(({ type }) => arrayType(type)),
  prepare(call): Aggregator<Value[][]> {
    const [sorted, join] = [sortedValues(call), joinerOf(call)]
    const firstKey = call.args.length - call.bound.length
    return {
      create: () => [[], ...call.bound.map(() => [])],
      update(columns, ...args: Value[]) {
        if (args[0] !== null) columns.forEach((column, k) => column.push(args[k === 0 ? 0 : firstKey + k - 1]))
        return columns
      },
      merge: (columns, other) => columns.map((column, k) => appendAll(column, other[k])),
      finish: (columns) => (columns[0].length === 0 ? null : join(sorted(columns))),
      save: (columns) => columns,
      load: (columns) => columns.map((column) => [...(column as Value[])]),
    }
  },
})
