import { AnalysisException } from '../../data/errors/exceptions'
import { sameType, type Field } from '../../data/types/data-types'
import { bindCast } from '../../functions/bind'
import { newAttribute, nextId } from '../../plan/expression'
import { quoteName } from '../../plan/names'
import { project } from '../../plan/plan-tree'
import type { UnresolvedPlan } from '../../plan/unresolved-plan'
import { Analyzer, type Analyzed, type AnalyzerEnvironment } from '../analyzer/analyzer'
import { analyzedOf } from '../analyzer/scope'
import { samePlan } from '../plan-key'

type LookupTable = (parts: readonly string[]) => Analyzed | undefined

/** The columns that a view had when it was made, which it keeps when its tables gain others. */
export interface ViewColumns {
  readonly fields: readonly Field[]
  /** What the query called each of them. */
  readonly queryColumns: readonly string[]
}

function sameResult(a: Analyzed | undefined, b: Analyzed | undefined): boolean {
  if (!a || !b || a.plan === b.plan) return a?.plan === b?.plan
  return samePlan(a.plan, b.plan) && a.plan.output.every(({ name }, i) => name === b.plan.output[i].name)
}

/**
 * A view that was written in SQL. It follows the tables and views that it names, and is analyzed again only when one
 * of them has changed: until then it stays the same plan, which is how a cached view is recognized.
 */
export class SqlView {
  #last?: {
    readonly analyzed: Analyzed
    readonly reads: readonly (readonly [readonly string[], Analyzed | undefined])[]
    /** For each variable and function that it named: whether that is still the same. */
    readonly checks: readonly (() => boolean)[]
  }
  #resolving = false

  constructor(
    readonly name: readonly string[],
    /** The database in which its names are looked up. */
    readonly database: string,
    private readonly query: UnresolvedPlan,
    private readonly columns: ViewColumns,
  ) {}

  resolve(env: AnalyzerEnvironment, lookup: LookupTable): Analyzed {
    if (this.#resolving) throw recursiveView(this.name)
    this.#resolving = true
    try {
      const last = this.#last
      if (
        !last?.checks.every((check) => check()) ||
        !last.reads.every(([parts, before]) => sameResult(before, lookup(parts)))
      ) {
        const checks: (() => boolean)[] = []
        const watched =
          <T>(find: (name: string) => T) =>
          (name: string): T => {
            const found = find(name)
            checks.push(() => find(name) === found)
            return found
          }
        const lookupFunction = watched((name) => env.lookupFunction(name))
        const lookupVariable = watched((name) => env.lookupVariable(name))
        const reads: [readonly string[], Analyzed | undefined][] = []
        const lookupTable: LookupTable = (parts) => reads[reads.push([parts, lookup(parts)]) - 1][1]
        const analyzed = this.#conform(
          env,
          new Analyzer({ ...env, lookupTable, lookupFunction, lookupVariable }).analyze(this.query),
        )
        this.#last = { analyzed, reads, checks }
      }
    } finally {
      this.#resolving = false
    }
    const { plan, columns } = this.#last!.analyzed
    return { plan, columns: columns.map((column) => ({ ...column, identity: nextId() })), hidden: [] }
  }

  #conform(env: AnalyzerEnvironment, { plan }: Analyzed): Analyzed {
    const { fields, queryColumns } = this.columns
    const remaining = [...plan.output]
    const columns = fields.map((field, i) => {
      const at = remaining.findIndex(({ name }) => name.toLowerCase() === queryColumns[i].toLowerCase())
      if (at < 0) {
        const message = `The view ${quoteName(this.name)} needs a column ${queryColumns[i]}, which its query no longer gives.`
        throw new AnalysisException('INCOMPATIBLE_VIEW_SCHEMA_CHANGE', message)
      }
      const [source] = remaining.splice(at, 1)
      const expr = sameType(source.type, field.type) ? source : bindCast(source, field.type, env.settings(), 'ansi')
      return { attribute: newAttribute({ ...field, type: expr.type, nullable: expr.nullable }), expr }
    })
    return analyzedOf(project(columns, plan), this.name)
  }
}

export function recursiveView(name: readonly string[]): AnalysisException {
  return new AnalysisException('RECURSIVE_VIEW', `The view ${quoteName(name)} would read itself.`)
}
