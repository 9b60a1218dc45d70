import { arrayType, type ArrayType, containsType, type DataType, isFloating } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { type Key, keyOf } from '../../semantics/ordering/comparators'
import { type ArgType } from '../../semantics/type-rules/coercion'
import { typeMismatch } from '../call-errors'
import { type AggregateFunction, type Aggregator, type CallSite, defineAggregate } from '../definition'
import { appendAll, resultAsState } from './aggregators'
import { bucketsBeforeInsert, inHashSetOrder, INITIAL_BUCKETS, setHashOf } from './jvm-order'

interface ValueSet {
  readonly values: Map<Key, Value>
  buckets: number
}

/** These bind whether NULLs are kept, which takes RESPECT NULLS. */
function collecting(
  name: string,
): Omit<AggregateFunction<boolean>, 'kind' | 'doc' | 'examples' | 'args' | 'returns' | 'prepare'> {
  return {
    name,
    params: 'col',
    modifiers: ['ignoreNulls'],
    bind: (_, { ignoreNulls }) => ignoreNulls === false,
    nulls: 'accept',
    nullable: false,
    orderSensitive: true,
    stateTypes: resultAsState,
    display: ([value], { bound }) => `${name}(${value})${bound ? ' RESPECT NULLS' : ''}`,
  }
}

function arrayOfArgument({ args, bound }: CallSite<boolean>): DataType {
  return arrayType(args[0].type, bound)
}

export const collectList = defineAggregate<boolean>({
  ...collecting('collect_list'),
  aliases: ['array_agg'],
  doc: 'The values that are not NULL, as an array in the order of the rows.',
  examples: { 'collect_list(x) FROM VALUES (7), (NULL), (4), (7) t(x)': '[7, 4, 7]' },
  args: ['any'],
  returns: arrayOfArgument,
  prepare: ({ bound: keepNulls }): Aggregator<Value[]> => ({
    create: () => [],
    update(items, value: Value) {
      if (value !== null || keepNulls) items.push(value)
      return items
    },
    merge: appendAll,
    // A running window finishes the same state again and again while it grows.
    finish: (items) => [...items],
    save: (items) => [items],
    load: ([items]) => [...(items as Value[])],
  }),
})

function setAggregator(element: DataType, keepNulls: boolean): Aggregator<ValueSet> {
  const [key, hashOf] = [keyOf(element), setHashOf(element)]
  const create = (): ValueSet => ({ values: new Map(), buckets: INITIAL_BUCKETS })
  const insert = (set: ValueSet, value: Value): ValueSet => {
    const identity = key(value)
    if (!set.values.has(identity)) set.values.set(identity, value === 0 && isFloating(element) ? 0 : value)
    return set
  }
  const update = (set: ValueSet, value: Value): ValueSet => {
    if (value === null && !keepNulls) return set
    set.buckets = bucketsBeforeInsert(set.buckets, set.values.size)
    return insert(set, value)
  }
  const finish = ({ values, buckets }: ValueSet): Value[] =>
    hashOf ? inHashSetOrder([...values.values()], hashOf, buckets) : [...values.values()]
  return {
    create,
    update,
    merge(set, other) {
      // Scala makes room for the other set alone, not for the two together.
      set.buckets = Math.max(set.buckets, other.buckets)
      return [...other.values.values()].reduce(insert, set)
    },
    finish,
    save: (set) => [[...set.values.values()]],
    load: ([values]) => (values as Value[]).reduce(update, create()),
  }
}

function setElements(type: ArgType): (call: CallSite) => ArgType[] {
  return (call) => {
    const isRefused = (inner: DataType): boolean =>
      inner.kind === 'map' || (inner.kind === 'string' && !!inner.collation)
    if (!containsType(call.args[0].type, isRefused)) return [type]
    throw typeMismatch('UNSUPPORTED_INPUT_TYPE', call, 'a set cannot hold maps or collated text.')
  }
}

export const collectSet = defineAggregate<boolean>({
  ...collecting('collect_set'),
  ignoresRepeats: true,
  doc: 'The distinct values that are not NULL, as an array in no promised order.',
  examples: { 'collect_set(x) FROM VALUES (7), (NULL), (4), (7) t(x)': '[4, 7]' },
  args: setElements('any'),
  returns: arrayOfArgument,
  prepare: ({ args, bound }) => setAggregator(args[0].type, bound),
})

function elementType({ args }: CallSite): DataType {
  return (args[0].type as ArrayType).element
}

export const collectUnion = defineAggregate<boolean>({
  ...collecting('collect_union'),
  doc: 'The distinct elements of the arrays, without NULLs, in no promised order.',
  examples: { 'collect_union(x) FROM VALUES (array(7, 4)), (array(4, 5)) t(x)': '[4, 5, 7]' },
  args: setElements('array'),
  returns: (call) => arrayType(elementType(call), call.bound),
  nulls: 'skip',
  prepare(call) {
    const aggregator = setAggregator(elementType(call), call.bound)
    const add = aggregator.update as (set: ValueSet, value: Value) => ValueSet
    return { ...aggregator, update: (set: ValueSet, items: Value[]) => items.reduce(add, set) }
  },
})
