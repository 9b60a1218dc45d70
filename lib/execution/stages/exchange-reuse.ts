import { simpleString } from '../../data/types/data-types'
import type { Expr } from '../../plan/expression'
import { identityOf } from '../../plan/expression-key'
import type { PhysicalPlan, ShuffleRead } from '../../plan/physical'

/** The exchanges that a query has run, so that one which computes the same rows is not run again. */
export class FinishedExchanges {
  readonly #reads: ShuffleRead[] = []
  readonly #keys = new Map<PhysicalPlan, string>()

  add(read: ShuffleRead): void {
    this.#reads.push(read)
  }

  find(exchange: PhysicalPlan): ShuffleRead | undefined {
    const outline = outlineOf(exchange)
    const same = this.#reads.find(
      ({ writer }) => outlineOf(writer) === outline && this.#keyOf(writer) === this.#keyOf(exchange),
    )
    return same && { ...same, writer: exchange, output: exchange.output }
  }

  #keyOf(exchange: PhysicalPlan): string {
    if (!this.#keys.has(exchange)) this.#keys.set(exchange, keyOf(exchange))
    return this.#keys.get(exchange) as string
  }
}

/** A quick test that tells most plans apart. */
function outlineOf(plan: PhysicalPlan): string {
  const own = `${plan.kind} ${plan.output.length} ${plan.kind === 'ShuffleRead' ? plan.blocks.id : plan.numPartitions}`
  return 'child' in plan ? `${own} ${outlineOf(plan.child)}` : own
}

/** The plan as text, with its columns numbered in order of appearance. */
function keyOf(plan: PhysicalPlan): string {
  const numbers = new Map<number, number>()
  const numberOf = (id: number): number => numbers.get(id) ?? (numbers.set(id, numbers.size), numbers.size - 1)
  return JSON.stringify(plan, (_, value: unknown) => {
    if (typeof value === 'bigint' || typeof value === 'number') return Object.is(value, -0) ? '#-0' : `#${value}`
    if (typeof value === 'string') return `'${value}`
    if (typeof value === 'function') return `@${identityOf(value)}`
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return value
    if (value instanceof Map || value instanceof Set || value instanceof Uint8Array) return [...value]
    const node = value as PhysicalPlan | Expr
    switch (node.kind) {
      case 'Attribute':
      case 'LambdaVariable':
        return `$${numberOf(node.id)} ${simpleString(node.type)}`
      case 'ShuffleRead':
        return [node.kind, node.blocks.id, node.slices, node.output]
      case 'LocalTableScan':
        return [node.kind, node.batch.columns.map(identityOf), node.slices, node.output]
      case 'RddScan':
        return [node.kind, identityOf(node.source), node.output]
      case 'SourceScan':
        return [node.format, node.request, node.partitions, node.output]
      case 'Udf':
        return [node.kind, identityOf(node.udf.deterministic ? node.udf : {}), node.args]
      default:
        return value
    }
  })
}
