import type { Settings } from '../../conf/setting'
import { sameType } from '../../data/types'
import { storageOf } from '../../data/vector'
import type { AggregateFunction } from '../../functions/definition'
import { definitionOf } from '../../functions/registry'
import { named, newAttribute, passThrough } from '../../plan/expression'
import type { AggregateCall, Attribute, Named } from '../../plan/expression'
import { exprKey } from '../../plan/expression-key'
import type { Aggregate } from '../../plan/logical'
import type { HashAggregate, PhysicalPlan } from '../../plan/physical'
import { splitBy } from '../optimizer/predicates'
import { distinctArguments } from '../optimizer/rewrite-aggregates'
import { above, type PlanningContext } from './context'
import { ascendingBy } from './properties'

/** A partial aggregate on each input partition, then a final one that needs each group in one place. */
export function planAggregate(node: Aggregate, { plan, settings }: PlanningContext): PhysicalPlan {
  const [distinct, plain] = splitBy(node.aggregates, ({ expr }) => expr.distinct)
  const keys = node.keys.map(({ attribute }) => passThrough(attribute))
  const partial =
    distinct.length > 0
      ? partialOfDistinct(node, plan(node.child), settings)
      : step('partial', node.keys, callsOf(plain), plan(node.child), settings)
  const output = [...keys, ...plain, ...distinct].map(({ attribute }) => attribute)
  const final: HashAggregate = {
    ...above(partial),
    kind: 'HashAggregate',
    mode: 'final',
    keys,
    aggregates: partial.aggregates,
    output,
  }
  const result: PhysicalPlan =
    keys.length > 0 && callsOf(node.aggregates).some((call) => needsSortAggregate(call, settings))
      ? { ...above(final), kind: 'Sort', global: false, order: ascendingBy(keys.map(({ expr }) => expr)) }
      : final
  if (distinct.length === 0 || plain.length === 0) return result
  return { ...above(result), kind: 'Project', columns: node.output.map(passThrough), output: node.output }
}

function callsOf(aggregates: readonly Named<AggregateCall>[]): AggregateCall[] {
  return aggregates.map(({ expr }) => expr)
}

function stateColumns(call: AggregateCall, settings: Settings): Attribute[] {
  const { stateTypes } = definitionOf(call.name) as AggregateFunction
  return stateTypes({ ...call, bound: call.bound, settings }).map((type) =>
    newAttribute({ name: call.name, type, nullable: true }),
  )
}

function step(
  mode: 'partial' | 'merge',
  keys: readonly Named[],
  aggregates: readonly AggregateCall[],
  child: PhysicalPlan,
  settings: Settings,
): HashAggregate {
  const output = [
    ...keys.map(({ attribute }) => attribute),
    ...aggregates.flatMap((call) => stateColumns(call, settings)),
  ]
  return { ...above(child), kind: 'HashAggregate', mode, keys, aggregates, output }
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

/** Spark's hash table cannot hold a value of varying size, such as the `max` of a string, so there it sorts the groups. */
function needsSortAggregate(call: AggregateCall, settings: Settings): boolean {
  const varies = ({ type }: Attribute): boolean =>
    ['bytes', 'list', 'struct'].includes(storageOf(type)) && type.kind !== 'calendar_interval'
  return stateColumns(call, settings).some(
    (state) => varies(state) && call.args.some((arg) => sameType(arg.type, state.type)),
  )
}
