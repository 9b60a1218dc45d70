import type { Expr } from '../../plan/expression'
import { passThrough } from '../../plan/expression'
import { conjunctsOf, referencesOf } from '../../plan/expression-tree'
import type { Join, LogicalPlan } from '../../plan/logical'
import { idsOf, project } from '../../plan/plan-tree'
import { equiJoinKeysOf } from '../optimizer/join-keys'
import { isInnerLike } from '../optimizer/join-predicates'
import { allOf, filterBy, splitBy } from '../optimizer/predicates'
import type { Estimator } from './estimates'

/** Every order is tried, which takes 3^n steps. */
const MAX_INPUTS = 9
/** Putting a row in a hash table costs about this many lookups. */
const BUILD_COST = 4

/** A run of inner joins, taken apart. */
interface JoinGraph {
  readonly inputs: LogicalPlan[]
  readonly conditions: Expr[]
  /** Semi and anti joins against more rows than they filter: they wait until the inner joins have dropped what they can. */
  readonly late: Join[]
}

/** The cheapest way to join a run of inner joins. `rewrite` is applied to each of its inputs. */
export function orderJoins(
  root: Join,
  estimator: Estimator,
  rewrite: (input: LogicalPlan) => LogicalPlan,
): LogicalPlan | undefined {
  const graph: JoinGraph = { inputs: [], conditions: [], late: [] }
  takeApart(root, graph, estimator)
  const columns = graph.inputs.flatMap(({ output }) => output)
  // A projection that was passed over may have hidden a second use of an id.
  if (graph.inputs.length < 2 || graph.inputs.length > MAX_INPUTS || idsOf(columns).size < columns.length)
    return undefined
  const joined = cheapest(graph.inputs.map(rewrite), graph.conditions, estimator)
  if (!joined) return undefined
  const filtered = graph.late.reduce<LogicalPlan>(
    (left, join) => ({ ...join, left, right: rewrite(join.right), output: left.output }),
    joined,
  )
  return project(root.output.map(passThrough), filtered)
}

function takeApart(plan: LogicalPlan, graph: JoinGraph, estimator: Estimator): void {
  const onlyPicks =
    plan.kind === 'Project' &&
    plan.columns.every(({ attribute, expr }) => expr.kind === 'Attribute' && expr.id === attribute.id)
  if (onlyPicks && plan.child.kind === 'Join') return takeApart(plan.child, graph, estimator)
  if (plan.kind !== 'Join' || plan.leftHint || plan.rightHint) return void graph.inputs.push(plan)
  if (isInnerLike(plan.joinType)) {
    takeApart(plan.left, graph, estimator)
    takeApart(plan.right, graph, estimator)
    graph.conditions.push(...conjunctsOf(plan.condition))
  } else if (/semi|anti/.test(plan.joinType) && estimator.of(plan.right).rows > estimator.of(plan.left).rows / 2) {
    takeApart(plan.left, graph, estimator)
    graph.late.push(plan)
  } else {
    graph.inputs.push(plan)
  }
}

/** Dynamic programming over the sets of inputs, each a bit mask. `undefined` if some input has no condition on the rest. */
function cheapest(
  inputs: readonly LogicalPlan[],
  conditions: readonly Expr[],
  estimator: Estimator,
): LogicalPlan | undefined {
  const owners = new Map(inputs.flatMap(({ output }, i) => output.map(({ id }) => [id, 1 << i] as const)))
  const masked = conditions.map((expr) => ({
    expr,
    mask: [...referencesOf([expr]).keys()].reduce((mask, id) => mask | owners.get(id)!, 0),
  }))
  const [local, joining] = splitBy(masked, ({ mask }) => (mask & (mask - 1)) === 0)
  const best = new Map(inputs.map((plan, i) => [1 << i, { plan, cost: 0 }]))
  const all = (1 << inputs.length) - 1
  for (let set = 3; set <= all; set++) {
    for (let part = (set - 1) & set; part > (set ^ part); part = (part - 1) & set) {
      const [left, right] = [best.get(set ^ part), best.get(part)]
      const between =
        left && right ? joining.filter(({ mask }) => (mask & ~set) === 0 && mask & part && mask & ~part) : []
      if (!left || !right || between.length === 0) continue
      const output = [...left.plan.output, ...right.plan.output]
      const plan: Join = {
        kind: 'Join',
        joinType: 'inner',
        left: left.plan,
        right: right.plan,
        condition: allOf(between.map(({ expr }) => expr)),
        output,
      }
      const sides = [estimator.of(plan.left).rows, estimator.of(plan.right).rows]
      const work =
        equiJoinKeysOf(plan).left.length > 0
          ? Math.max(...sides) + BUILD_COST * Math.min(...sides)
          : sides[0] * sides[1]
      const cost = left.cost + right.cost + work + estimator.of(plan).rows
      if (cost < (best.get(set)?.cost ?? Infinity)) best.set(set, { plan, cost })
    }
  }
  const whole = best.get(all)
  return (
    whole &&
    filterBy(
      local.map(({ expr }) => expr),
      whole.plan,
    )
  )
}
