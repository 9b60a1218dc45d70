import { readSetting, type Settings } from '../../conf/setting'
import { VIEW_SCHEMA_BINDING, VIEW_SCHEMA_COMPENSATION } from '../../conf/settings/catalog-settings'
import { AnalysisException } from '../../data/errors/exceptions'
import { sameType, structType, type Field } from '../../data/types/data-types'
import { typeToJson } from '../../data/types/type-json'
import { bindCast } from '../../functions/bind'
import { newAttribute, nextId, schemaFrom, type Attribute, type Expr } from '../../plan/expression'
import { checkDistinctNames, quoteName } from '../../plan/names'
import { project } from '../../plan/plan-tree'
import type { SchemaMode } from '../../plan/statement'
import type { UnresolvedPlan } from '../../plan/unresolved-plan'
import { canUpCast } from '../../semantics/type-rules/cast-rules'
import type { ViewDefinition } from '../../tables/table-definitions'
import { typeName } from '../analyzer/analysis-errors'
import { Analyzer, type Analyzed, type AnalyzerEnvironment } from '../analyzer/analyzer'
import { analyzedOf } from '../analyzer/scope'
import { samePlan } from '../plan-key'
import { keptSettings, within } from './origins'

/** The columns that a view has, and what its query called each of them. */
export type ViewColumns = Pick<ViewDefinition, 'schema' | 'queryColumns'>

export type ViewText = ViewColumns & Required<Pick<ViewDefinition, 'text' | 'database' | 'origin' | 'schemaMode'>>

function sameResult(a: Analyzed | undefined, b: Analyzed | undefined): boolean {
  if (!a || !b || a.plan === b.plan) return a?.plan === b?.plan
  const shown = ({ plan }: Analyzed): string =>
    JSON.stringify(plan.output.map(({ name, metadata }) => [name, metadata]))
  return samePlan(a.plan, b.plan) && shown(a) === shown(b)
}

/**
 * A view that was written in SQL. It follows the tables and views that it names, and is analyzed again only when one
 * of them has changed: until then it stays the same plan, which is how a cached view is recognized.
 */
export class SqlView {
  #last?: {
    readonly analyzed: Analyzed
    readonly queryColumns: readonly string[]
    /** For the settings, and for each name that it looked up: whether that is still the same. */
    readonly checks: readonly ((env: AnalyzerEnvironment) => boolean)[]
  }
  #resolving = false

  constructor(
    readonly name: readonly string[],
    readonly definition: ViewText,
    private readonly query: UnresolvedPlan,
  ) {}

  resolve(env: AnalyzerEnvironment): Analyzed {
    if (this.#resolving) throw recursiveView(this.name)
    this.#resolving = true
    try {
      if (!this.#last?.checks.every((check) => check(env))) this.#analyze(env)
    } finally {
      this.#resolving = false
    }
    const { plan, columns } = this.#last!.analyzed
    return { plan, columns: columns.map((column) => ({ ...column, identity: nextId() })), hidden: [] }
  }

  /** The columns of its latest `resolve`, if it lets them evolve and they are not those of its definition. */
  evolvedColumns(settings: Settings): ViewColumns | undefined {
    if (!this.#modeUnder(settings).endsWith('EVOLUTION')) return undefined
    const { analyzed, queryColumns } = this.#last!
    const schema = schemaFrom(analyzed.plan.output)
    const [now, before] = [schema, this.definition.schema].map((type) => JSON.stringify(typeToJson(type)))
    return now === before ? undefined : { schema, queryColumns }
  }

  #modeUnder(settings: Settings): SchemaMode {
    if (readSetting(settings, VIEW_SCHEMA_BINDING)) return this.definition.schemaMode
    return readSetting(settings, VIEW_SCHEMA_COMPENSATION) ? 'COMPENSATION' : 'BINDING'
  }

  #analyze(env: AnalyzerEnvironment): void {
    const checks: ((now: AnalyzerEnvironment) => boolean)[] = []
    const watch = <T>(find: (from: AnalyzerEnvironment) => T, same: (a: T, b: T) => boolean = Object.is): T => {
      const found = find(env)
      checks.push((now) => same(found, find(now)))
      return found
    }
    watch((from) => JSON.stringify([keptSettings(from.settings()), this.#modeUnder(from.settings())]))
    // `current_schema()` and `current_path()` are the reader's, in the view and in the functions that it calls.
    const watchPlace = (): unknown =>
      watch((from) => ['currentDatabase', 'path'].map((key) => from.settings()[`flintframe.query.${key}`]).join())
    if (/current_(schema|database|path)/i.test(this.definition.text)) watchPlace()
    const watched: AnalyzerEnvironment = {
      ...env,
      lookupTable: (...name) => watch((from) => from.lookupTable(...name), sameResult),
      lookupFunction: (...name) => {
        const found = watch((from) => from.lookupFunction(...name))
        if (typeof found === 'object' && 'resolveCall' in found) watchPlace()
        return found
      },
      lookupVariable: (...name) => watch((from) => from.lookupVariable(...name)),
    }
    const inner = within(watched, this.definition.origin)
    const { plan } = new Analyzer(inner).analyze(this.query)
    const mode = this.#modeUnder(env.settings())
    const names = plan.output.map(({ name }) => name)
    if (mode === 'EVOLUTION') checkDistinctNames(names, (name) => name.toLowerCase())
    const { schema, queryColumns } =
      mode === 'EVOLUTION' ? { schema: structType(plan.output), queryColumns: names } : this.definition
    const remaining = [...plan.output]
    const columns = schema.fields.map((field, i) => {
      const at = remaining.findIndex(({ name }) => name.toLowerCase() === queryColumns[i].toLowerCase())
      if (at < 0) {
        const message = `The view ${quoteName(this.name)} needs a column ${queryColumns[i]}, which its query no longer gives.`
        throw new AnalysisException('INCOMPATIBLE_VIEW_SCHEMA_CHANGE', message)
      }
      const expr = this.#conform(remaining.splice(at, 1)[0], field, mode, inner.settings())
      return { attribute: newAttribute({ ...field, type: expr.type, nullable: expr.nullable }), expr }
    })
    this.#last = { analyzed: analyzedOf(project(columns, plan), this.name), queryColumns, checks }
  }

  #conform(source: Attribute, { name, type }: Field, mode: SchemaMode, settings: Settings): Expr {
    if (mode.endsWith('EVOLUTION') || sameType(source.type, type)) return source
    if (mode === 'COMPENSATION' || canUpCast(source.type, type)) return bindCast(source, type, settings, 'ansi')
    const change = `was ${typeName(type)} when it was made, and its query now gives ${typeName(source.type)}`
    const message = `The column ${name} of the view ${quoteName(this.name)} ${change}. Create the view again.`
    throw new AnalysisException('CANNOT_UP_CAST_DATATYPE', message)
  }
}

export function recursiveView(name: readonly string[]): AnalysisException {
  return new AnalysisException('RECURSIVE_VIEW', `The view ${quoteName(name)} would read itself.`)
}
