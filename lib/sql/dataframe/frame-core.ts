import { AnalysisException, PySparkIndexError, PySparkValueError } from '../../data/errors/exceptions'
import { INSPECT, REPR } from '../../data/js/printable'
import { simpleString, type StructType as PlainSchema } from '../../data/types/data-types'
import type { Backend, ExplainMode } from '../../plan/backend'
import { parseAttributeName } from '../../plan/names'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import type { UnresolvedPlan } from '../../plan/unresolved-plan'
import { Column } from '../column/column'
import { reference } from '../column/column-expressions'
import { expectInteger, expectString, illegalArgument, keywords, wrongType } from '../facade-arguments'
import type { SparkSession } from '../session/spark-session'
import { publicSchema, type StructType } from '../types/nested-types'
import { treeString } from '../types/schema-text'
import type { DataFrame } from './dataframe'
import { hasOuterReference } from './plan-search'

export interface ExplainOptions {
  readonly extended?: boolean | ExplainMode
  readonly mode?: ExplainMode
}

const EXPLAIN_MODES: readonly string[] = ['simple', 'extended', 'formatted', 'cost', 'codegen', 'partitions']

/** The part of `DataFrame` that describes it: its columns, its schema and its plan. */
export abstract class FrameCore {
  /** The session that the frame belongs to. */
  readonly sparkSession: SparkSession
  /** @internal */
  readonly plan: UnresolvedPlan
  /** Missing only while the plan refers to a query around it. */
  readonly #plainSchema: PlainSchema | undefined
  #schema: StructType | undefined

  /**
   * Analyzes the plan, so that a mistake is reported by the call that made it.
   * @internal
   */
  constructor(session: SparkSession, plan: UnresolvedPlan) {
    this.sparkSession = session
    this.plan = plan
    try {
      this.#plainSchema = session.backend.schemaOf(plan)
    } catch (error) {
      if (!(error instanceof AnalysisException) || !hasOuterReference(plan)) throw error
    }
  }

  /** The columns' names, types and nullability. */
  get schema(): StructType {
    return (this.#schema ??= publicSchema(this.plainSchema))
  }

  /** The columns' names. */
  get columns(): string[] {
    return this.plainSchema.fields.map(({ name }) => name)
  }

  /** Each column's name and type: `[['id', 'bigint']]`. */
  get dtypes(): [name: string, type: string][] {
    return this.plainSchema.fields.map(({ name, type }) => [name, simpleString(type)])
  }

  /** Always false: flintframe runs batch queries. */
  get isStreaming(): boolean {
    return false
  }

  /** Python's `df.name`, `df['name']` and `df[0]`. Unlike `F.col`, it tells the two sides of a join apart. */
  col(name: string | number): Column {
    const expr = typeof name === 'number' ? this.#columnAt(name) : reference(expectString('name', name), this.plan)
    return new Column(this.#checked(expr))
  }

  /** The columns whose names match a Java regular expression, written in backquotes: ``df.colRegex('`a.*`')``. */
  colRegex(colName: string): Column {
    const match = /^(?:`?(.+?)`?\.)?`(.+)`$/s.exec(expectString('colName', colName))
    if (!match) return this.col(colName)
    const [, table, regex] = match
    const target = table === undefined ? {} : { target: parseAttributeName(table) }
    return new Column({ kind: 'Star', regex, origin: this.plan, ...target })
  }

  /** A hidden column of the source, such as a file's `_metadata`. */
  metadataColumn(colName: string): Column {
    return this.col(expectString('colName', colName))
  }

  /** The frame as a subquery that gives one value. */
  scalar(): Column {
    return new Column({ kind: 'Subquery', form: 'scalar', plan: this.plan })
  }

  /** The frame as a subquery that tells whether it has a row. */
  exists(): Column {
    return new Column({ kind: 'Subquery', form: 'exists', plan: this.plan })
  }

  /** Prints the schema as a tree, down to `level`. */
  printSchema(level?: number | { readonly level?: number }): void {
    const given = keywords<{ level: number }>('printSchema', { level })
    console.log(treeString(this.plainSchema, expectInteger('level', given.level ?? 0)))
  }

  /** Prints the physical plan, or with `true` every plan. The mode `partitions` shows each step's partitioning. */
  explain(extended?: boolean | ExplainMode | ExplainOptions, mode?: ExplainMode): void {
    const given = keywords<ExplainOptions>('explain', { extended, mode })
    if (given.extended !== undefined && given.mode !== undefined) {
      throw new PySparkValueError('CANNOT_SET_TOGETHER', 'explain() takes extended or mode, not both.')
    }
    const choice = given.mode ?? given.extended ?? false
    const name =
      typeof choice === 'boolean' ? (choice ? 'extended' : 'simple') : expectString('mode', choice).toLowerCase()
    if (!EXPLAIN_MODES.includes(name)) {
      throw illegalArgument(`There is no explain mode ${name}. The modes are ${EXPLAIN_MODES.join(', ')}.`)
    }
    console.log(this.backend.explain(this.plan, name as ExplainMode))
  }

  /** Whether `collect` needs no job. */
  isLocal(): boolean {
    return this.backend.isLocal(this.plan)
  }

  /** The files that the frame reads. */
  inputFiles(): string[] {
    return this.backend.inputFiles(this.plan)
  }

  /** Whether the two frames have the same plan, apart from names. */
  sameSemantics(other: DataFrame): boolean {
    return this.backend.sameSemantics(this.plan, this.planOf(other))
  }

  /** A hash that frames with the same plan share. */
  semanticHash(): number {
    return this.backend.semanticHash(this.plan)
  }

  toString(): string {
    return `DataFrame[${this.dtypes.map(([name, type]) => `${name}: ${type}`).join(', ')}]`
  }

  /** @internal */
  [REPR](): string {
    return this.toString()
  }

  /** @internal */
  [INSPECT](): string {
    return this.toString()
  }

  /** @internal */
  get backend(): Backend {
    return this.sparkSession.backend
  }

  /** @internal */
  get plainSchema(): PlainSchema {
    return this.#plainSchema ?? this.backend.schemaOf(this.plan)
  }

  /** @internal */
  derive(plan: UnresolvedPlan): DataFrame {
    return this.sparkSession.frame(plan)
  }

  /** @internal */
  project(columns: readonly UnresolvedExpr[]): DataFrame {
    return this.derive({ kind: 'Select', child: this.plan, columns })
  }

  /** @internal */
  planOf(other: unknown): UnresolvedPlan {
    if (!(other instanceof FrameCore)) throw wrongType('other', 'a DataFrame', other)
    return other.plan
  }

  #columnAt(position: number): UnresolvedExpr {
    const name = this.columns.at(expectInteger('position', position))
    if (name !== undefined) return { kind: 'ColumnName', parts: [name], origin: this.plan }
    const message = `A frame of ${this.columns.length} columns has none at position ${position}.`
    throw new PySparkIndexError('INDEX_OUT_OF_RANGE', message)
  }

  #checked(expr: UnresolvedExpr): UnresolvedExpr {
    if (!this.#plainSchema || expr.kind !== 'ColumnName') return expr
    const [name, ...fields] = expr.parts
    const namesakes = this.#plainSchema.fields.filter((field) => field.name.toLowerCase() === name.toLowerCase())
    if (fields.length > 0 || namesakes.length !== 1 || namesakes[0].name !== name) {
      this.project([{ kind: 'ColumnName', parts: expr.parts }])
    }
    return expr
  }
}
