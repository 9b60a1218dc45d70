import type { Settings } from '../../conf/setting'
import { sameType } from '../../data/types/data-types'
import { storageOf } from '../../data/vectors/vector'
import type { AggregateFunction } from '../../functions/definition'
import { definitionOf } from '../../functions/registry'
import { named, newAttribute, passThrough } from '../../plan/expression'
import type { AggregateCall, Attribute, Named } from '../../plan/expression'
import { exprKey } from '../../plan/expression-key'
import type { Aggregate } from '../../plan/logical'
import type { HashAggregate, PhysicalPlan } from '../../plan/physical'
import { splitBy } from '../optimizer/predicates'
import { distinctArguments } from '../optimizer/rewrite-aggregates'
import { above, type PlanningContext } from './planning-context'
import { ascendingBy } from './provided-properties'

/** A partial aggregate on each input partition, then a final one that needs each group in one place. */
export function planAggregate(node: Aggregate, { plan, settings }: PlanningContext): PhysicalPlan {
  const [distinct, plain] = splitBy(node.aggregates, ({ expr }) => expr.distinct)
  const keys = node.keys.map(({ attribute }) => passThrough(attribute))
  const partial =
    distinct.length > 0
      ? partialOfDistinct(node, plan(node.child), settings)
      : step('partial', node.keys, callsOf(plain), plan(node.child), settings)
  const output = [...keys, ...plain, ...distinct].map(({ attribute }) => attribute)
  const final = { ...step('final', keys, partial.aggregates, partial, settings), output }
  // Sorting the groups costs less than sorting the rows, and gives what Spark's SortAggregate does.
  const sortsGroups =
    keys.length > 0 && tableOf(partial.aggregates, settings) === 'none' && final.groupOrder !== 'sorted'
  const result: PhysicalPlan = sortsGroups
    ? { ...above(final), kind: 'Sort', global: false, order: ascendingBy(keys.map(({ expr }) => expr)) }
    : final
  if (distinct.length === 0 || plain.length === 0) return result
  return { ...above(result), kind: 'Project', columns: node.output.map(passThrough), output: node.output }
}

function callsOf(aggregates: readonly Named<AggregateCall>[]): AggregateCall[] {
  return aggregates.map(({ expr }) => expr)
}

export function stateColumns(call: AggregateCall, settings: Settings): Attribute[] {
  const { stateTypes } = definitionOf(call.name) as AggregateFunction
  return stateTypes({ ...call, bound: call.bound, settings }).map((type) =>
    newAttribute({ name: call.name, type, nullable: true }),
  )
}

function step(
  mode: 'partial' | 'merge' | 'final',
  keys: readonly Named[],
  aggregates: readonly AggregateCall[],
  child: PhysicalPlan,
  settings: Settings,
): HashAggregate {
  const output = [
    ...keys.map(({ attribute }) => attribute),
    ...aggregates.flatMap((call) => stateColumns(call, settings)),
  ]
  return {
    ...above(child),
    kind: 'HashAggregate',
    mode,
    keys,
    aggregates,
    output,
    groupOrder: groupOrderOf(mode, keys, aggregates, settings),
  }
}

/** Groups by the DISTINCT arguments too, which drops their repeats; the other aggregates ride along as states. */
function partialOfDistinct(node: Aggregate, child: PhysicalPlan, settings: Settings): HashAggregate {
  const [distinct, plain] = splitBy(callsOf(node.aggregates), (call) => call.distinct)
  const byKey = new Map(node.keys.map((key) => [exprKey(key.expr), key]))
  const extra = distinctArguments(distinct[0]).filter((arg) => !byKey.has(exprKey(arg)))
  const keys = [...node.keys, ...extra.map((arg) => named(arg.kind === 'Attribute' ? arg.name : 'value', arg))]
  const outputKeys = keys.map(({ attribute }) => passThrough(attribute))
  const deduplicated = step('merge', outputKeys, plain, step('partial', keys, plain, child, settings), settings)
  const overKeys = distinct.map((call) => ({
    ...call,
    distinct: false,
    args: call.args.map((arg) =>
      arg.kind === 'Literal' ? arg : (keys.find(({ expr }) => exprKey(expr) === exprKey(arg))?.attribute ?? arg),
    ),
  }))
  return {
    ...step('partial', outputKeys.slice(0, node.keys.length), [...plain, ...overKeys], deduplicated, settings),
    merged: plain.length,
  }
}

function varies({ type }: Pick<Attribute, 'type'>): boolean {
  return ['bytes', 'list', 'struct'].includes(storageOf(type)) && type.kind !== 'calendar_interval'
}

/**
 * What Spark keeps the groups in. Its hash table of rows cannot hold a state of varying size. Aggregates that gather
 * values have a table of objects; for one that keeps a single such value, as the `max` of a string does, it sorts.
 */
function tableOf(aggregates: readonly AggregateCall[], settings: Settings): 'rows' | 'objects' | 'none' {
  const states = aggregates.flatMap((call) =>
    stateColumns(call, settings)
      .filter(varies)
      .map((state) => call.args.some((arg) => sameType(arg.type, state.type))),
  )
  return states.length === 0 ? 'rows' : states.includes(false) ? 'objects' : 'none'
}

function groupOrderOf(
  mode: HashAggregate['mode'],
  keys: readonly Named[],
  aggregates: readonly AggregateCall[],
  settings: Settings,
): HashAggregate['groupOrder'] {
  if (keys.length === 0) return undefined
  const table = tableOf(aggregates, settings)
  if (table === 'objects') return 'sortedWhenMany'
  const hasNullKeys = keys.some(({ expr }) => expr.nullable)
  if (table === 'none') {
    // Spark's sort on one fixed-width key moves rows about when it meets a null, which changes a group's `first`.
    const seesOrder = aggregates.some(({ name }) => (definitionOf(name) as AggregateFunction).orderSensitive)
    return seesOrder && hasNullKeys && keys.length === 1 && !varies(keys[0].expr) ? 'sorted' : undefined
  }
  const fitsFastTable =
    keys.every(({ expr }) => !varies(expr) || expr.type.kind === 'string') &&
    aggregates.every((call) => stateColumns(call, settings).every(({ type }) => storageOf(type) !== 'int128'))
  return hasNullKeys && fitsFastTable && (mode !== 'final' || aggregates.length === 0) ? 'nullKeysLast' : undefined
}
