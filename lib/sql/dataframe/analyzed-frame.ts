import { AnalysisException, PySparkIndexError } from '../../data/errors/exceptions'
import type { StructType } from '../../data/types/data-types'
import { parseAttributeName } from '../../plan/names'
import { identified } from '../../plan/plan-ids'
import { reference, select } from '../../plan/unresolved-builders'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import type { UnresolvedPlan } from '../../plan/unresolved-plan'
import { hasOuterReference } from '../../plan/unresolved-tree'
import { expectInteger, expectString } from '../facade-arguments'
import type { SessionState } from '../session/session-state'

/** What a `DataFrame` holds: a plan that its session has analyzed, and so the columns that can be taken from it. */
export class AnalyzedFrame {
  readonly plan: UnresolvedPlan
  /** Missing only while the plan refers to a query around it. */
  readonly #schema: StructType | undefined

  /** Analyzes at once, so that a mistake is reported by the call that made it. */
  constructor(
    readonly session: SessionState,
    plan: UnresolvedPlan,
  ) {
    this.plan = identified(plan)
    try {
      this.#schema = session.backend.schemaOf(this.plan)
    } catch (error) {
      if (!(error instanceof AnalysisException) || !hasOuterReference(this.plan)) throw error
    }
  }

  get schema(): StructType {
    return this.#schema ?? this.session.backend.schemaOf(this.plan)
  }

  get names(): string[] {
    return this.schema.fields.map(({ name }) => name)
  }

  /** The column of this name or at this position, tied to the frame. */
  column(name: string | number): UnresolvedExpr {
    const expr = typeof name === 'number' ? this.#columnAt(name) : reference(expectString('name', name), this.plan)
    if (!this.#schema || expr.kind !== 'ColumnName') return expr
    const [first, ...fields] = expr.parts
    const namesakes = this.#schema.fields.filter((field) => field.name.toLowerCase() === first.toLowerCase())
    const isPlain = fields.length === 0 && namesakes.length === 1 && namesakes[0].name === first
    if (!isPlain) this.session.backend.schemaOf(select(this.plan, [{ kind: 'ColumnName', parts: expr.parts }]))
    return expr
  }

  /** `pattern` is a regular expression in backquotes, perhaps after a table's name; or else a column's name. */
  columnsMatching(pattern: string): UnresolvedExpr {
    const match = /^(?:`?(.+?)`?\.)?`(.+)`$/s.exec(pattern)
    if (!match) return this.column(pattern)
    const [, table, regex] = match
    return { kind: 'Star', regex, origin: this.plan, ...(table !== undefined && { target: parseAttributeName(table) }) }
  }

  #columnAt(position: number): UnresolvedExpr {
    const name = this.names.at(expectInteger('position', position))
    if (name !== undefined) return { kind: 'ColumnName', parts: [name], origin: this.plan }
    const message = `A frame of ${this.names.length} columns has none at position ${position}.`
    throw new PySparkIndexError('INDEX_OUT_OF_RANGE', message)
  }
}
