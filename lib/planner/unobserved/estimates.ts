import type { Settings } from '../../conf/setting'
import { lazy } from '../../host/index'
import type { Call, Expr } from '../../plan/expression'
import { conjunctsOf } from '../../plan/expression-tree'
import type { Join, LogicalPlan, Relation } from '../../plan/logical'
import { equiJoinKeysOf } from '../optimizer/join-keys'
import { rangeLength, rowWidth } from '../size-estimates'

const formats = lazy<typeof import('../../formats/index')>(() => require('../../formats/index'))

/** What is known of a column in the table that it comes from. Filters and joins do not change it. */
export interface ColumnFacts {
  readonly distinct: number
  readonly tableRows: number
  readonly range?: readonly [least: number, greatest: number]
}

/** A guess at a plan's rows. It only steers the choice between plans that give the same result. */
export interface Estimate {
  readonly rows: number
  readonly columns: ReadonlyMap<number, ColumnFacts>
}

/** For an input whose size nothing tells: large enough that it is never held in memory whole. */
const UNKNOWN_ROWS = 1e12
/** The share of rows that a test keeps, where no statistics apply. */
const KEEPS = { equality: 0.1, pattern: 0.1, aggregateResult: 0.05, other: 0.5 }

export class Estimator {
  readonly #known = new Map<LogicalPlan, Estimate>()

  constructor(private readonly settings: Settings) {}

  of(plan: LogicalPlan): Estimate {
    if (!this.#known.has(plan)) this.#known.set(plan, this.#compute(plan))
    return this.#known.get(plan)!
  }

  #compute(plan: LogicalPlan): Estimate {
    const columns = new Map<number, ColumnFacts>()
    switch (plan.kind) {
      case 'Relation':
        return this.#relation(plan)
      case 'LocalRelation':
        return { rows: plan.batch.length, columns }
      case 'Range':
        return { rows: rangeLength(plan), columns }
      case 'InMemoryRelation':
        return { rows: plan.scan.blocks.rows.reduce((sum, rows) => sum + rows, 0), columns }
      case 'Union':
        return { rows: plan.children.reduce((sum, child) => sum + this.of(child).rows, 0), columns }
      case 'Join':
        return this.#join(plan)
      case 'Filter': {
        const input = this.of(plan.child)
        const keeps = plan.child.kind === 'Aggregate' ? KEEPS.aggregateResult : selectivity(plan.condition, input)
        return { ...input, rows: input.rows * keeps }
      }
      case 'Project':
      case 'Aggregate': {
        const input = this.of(plan.child)
        const named = plan.kind === 'Project' ? plan.columns : plan.keys
        for (const { attribute, expr } of named)
          if (expr.kind === 'Attribute' || expr.kind === 'Cast') columns.set(attribute.id, factsOf(expr, input))
        const groups =
          plan.kind === 'Project'
            ? Infinity
            : named.reduce((product, { expr }) => product * factsOf(expr, input).distinct, 1)
        return { rows: Math.min(input.rows, groups), columns }
      }
      case 'Limit':
        return { ...this.of(plan.child), rows: Math.min(this.of(plan.child).rows, plan.local ? Infinity : plan.count) }
      case 'Expand':
        return { rows: this.of(plan.child).rows * plan.projections.length, columns }
      case 'RddRelation':
      case 'CheckpointRelation':
      case 'UnionLoop':
      case 'UnionLoopRef':
      case 'Generate':
      case 'MapInBatches':
        return { rows: UNKNOWN_ROWS, columns }
      default:
        return this.of(plan.child)
    }
  }

  #relation({ source, output }: Relation): Estimate {
    const { summarizeSource } = formats()
    const summary = summarizeSource(source, this.settings)
    const rows = summary?.rows ?? Math.min(UNKNOWN_ROWS, (2 * source.sizeInBytes) / rowWidth(output))
    const facts = (position: number): ColumnFacts => {
      const range = summary?.ranges.get(source.schema.fields[position].name)
      return { tableRows: rows, distinct: Math.max(1, Math.min(rows, range ? range[1] - range[0] + 1 : rows)), range }
    }
    return { rows, columns: new Map(output.map(({ id }, position) => [id, facts(position)])) }
  }

  #join(join: Join): Estimate {
    const [left, right] = [this.of(join.left), this.of(join.right)]
    const { left: leftKeys, right: rightKeys, others } = equiJoinKeysOf(join)
    const matches = innerJoinRows(left, right, leftKeys, rightKeys) * KEEPS.other ** others.length
    const rows = {
      inner: matches,
      cross: matches,
      left_outer: Math.max(matches, left.rows),
      right_outer: Math.max(matches, right.rows),
      full_outer: Math.max(matches, left.rows + right.rows),
      left_semi: Math.min(matches, left.rows),
      left_anti: left.rows,
      existence: left.rows,
    }[join.joinType]
    return { rows, columns: new Map([...left.columns, ...right.columns]) }
  }
}

function factsOf(expr: Expr, { rows, columns }: Estimate): ColumnFacts {
  if (expr.kind === 'Cast') return { ...factsOf(expr.child, { rows, columns }), range: undefined }
  return (
    (expr.kind === 'Attribute' && columns.get(expr.id)) || { distinct: Math.max(1, rows), tableRows: Math.max(1, rows) }
  )
}

/** How many key values the two sides draw from, supposing that one side's keys are among the other's. */
export function keyDomain(
  left: Estimate,
  right: Estimate,
  leftKeys: readonly Expr[],
  rightKeys: readonly Expr[],
): number {
  const pairs = leftKeys.map((key, i) => [factsOf(key, left), factsOf(rightKeys[i], right)])
  const domains = pairs.map(([a, b]) => Math.min(a.distinct, b.distinct))
  const smallerTable = Math.max(...pairs.map(([a, b]) => Math.min(a.tableRows, b.tableRows)))
  return Math.max(
    1,
    ...domains,
    Math.min(
      smallerTable,
      domains.reduce((product, domain) => product * domain, 1),
    ),
  )
}

function innerJoinRows(left: Estimate, right: Estimate, leftKeys: readonly Expr[], rightKeys: readonly Expr[]): number {
  return (left.rows * right.rows) / keyDomain(left, right, leftKeys, rightKeys)
}

function selectivity(condition: Expr, input: Estimate): number {
  // The bounds on one column make one interval, which is why they are not simply multiplied.
  const intervals = new Map<ColumnFacts, [low: number, high: number]>()
  let keeps = 1
  for (const conjunct of conjunctsOf(condition)) {
    const [column, constant] = conjunct.kind === 'Call' && /^[<>]=?$/.test(conjunct.name) ? conjunct.args : []
    const facts = constant?.kind === 'Literal' ? factsOf(column, input) : undefined
    if (facts?.range && constant.kind === 'Literal') {
      const [low, high] = intervals.get(facts) ?? facts.range
      const bound = Number(constant.value)
      intervals.set(
        facts,
        (conjunct as Call).name.startsWith('>') ? [Math.max(low, bound), high] : [low, Math.min(high, bound)],
      )
    } else if (conjunct.kind === 'Call') {
      keeps *= callSelectivity(conjunct, input)
    }
  }
  for (const [{ range }, [low, high]] of intervals) keeps *= Math.max(1, high - low + 1) / (range![1] - range![0] + 1)
  return keeps
}

function callSelectivity({ name, args }: Call, input: Estimate): number {
  switch (name) {
    case 'isnotnull':
      return 1
    case 'not':
      return Math.max(KEEPS.equality, 1 - selectivity(args[0], input))
    case 'or':
      return Math.min(1, selectivity(args[0], input) + selectivity(args[1], input))
    case 'like':
      return KEEPS.pattern
    case '=':
    case 'in': {
      const { range, distinct } = factsOf(args[0], input)
      return Math.min(1, (args.length - 1) * (range ? 1 / distinct : Math.max(KEEPS.equality, 1 / distinct)))
    }
    default:
      return KEEPS.other
  }
}
