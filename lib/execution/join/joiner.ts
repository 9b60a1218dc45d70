import { BOOLEAN } from '../../data/types/data-types'
import { gatherFixed } from '../../data/vectors/gather'
import { BATCH_ROWS, type Batch, type Vector } from '../../data/vectors/vector'
import { concatBatches, hasNegative, lateTaker, rowIndices, takeVector } from '../../data/vectors/vector-kernels'
import type { Attribute, Expr } from '../../plan/expression'
import { referencesOf } from '../../plan/expression-tree'
import type { ResolvedJoinType } from '../../plan/logical'
import type { TaskContext } from '../../scheduler/job'
import { rowsFlagged, typesOf } from '../batches'
import { type Compiled, compilePredicate } from '../expressions/compile-expressions'
import type { ExpressionEnvironment } from '../operator'
import { isEveryRow } from '../sort/sort-layout'
import type { BuildSide } from './join-table'
import { NO_PAIRS, PairCursor, PairMemory, type Pairs, rowsWithKeys, withUnmatched } from './pairs'

export interface JoinShape {
  readonly joinType: ResolvedJoinType
  readonly condition?: Expr
  readonly output: readonly Attribute[]
  readonly streamed: readonly Attribute[]
  readonly built: readonly Attribute[]
  readonly buildSide: 'left' | 'right'
}

/** Where a column comes from. `exists` is the last column of an existence join. */
type Source = { readonly side: 'streamed' | 'built'; readonly ordinal: number } | { readonly side: 'exists' }

/** What a join does with one side's rows: gives its pairs, those and its unmatched rows, or tests each for a match. */
type Role = 'pairs' | 'outer' | 'tested' | 'none'

export function roleOf(side: 'left' | 'right', joinType: ResolvedJoinType): Role {
  if (joinType === 'inner' || joinType === 'cross') return 'pairs'
  if (joinType.endsWith('outer')) return joinType === 'full_outer' || joinType.startsWith(side) ? 'outer' : 'pairs'
  return side === 'left' ? 'tested' : 'none'
}

/** What every join shares once it knows which rows have equal keys: the condition, the join type and the output. */
export class JoinLogic {
  readonly memory = new PairMemory()
  readonly shape: JoinShape
  readonly streamedRole: Role
  readonly builtRole: Role
  readonly outputSources: readonly Source[]
  readonly condition: { readonly sources: readonly Source[]; readonly predicate: Compiled<Int32Array> } | undefined

  constructor(shape: JoinShape, env: ExpressionEnvironment) {
    const sources = new Map<number, Source>()
    for (const side of ['streamed', 'built'] as const)
      shape[side].forEach(({ id }, ordinal) => sources.set(id, { side, ordinal }))
    const sourcesOf = (columns: readonly Attribute[]): Source[] =>
      columns.map(({ id }) => sources.get(id) ?? { side: 'exists' })
    this.shape = shape
    this.builtRole = roleOf(shape.buildSide, shape.joinType)
    this.streamedRole = roleOf(shape.buildSide === 'left' ? 'right' : 'left', shape.joinType)
    this.outputSources = sourcesOf(shape.output)
    if (!shape.condition) return
    const read = [...referencesOf([shape.condition]).values()]
    this.condition = { sources: sourcesOf(read), predicate: compilePredicate(shape.condition, read, env) }
  }

  /** Whether some output must wait until every streamed row has been seen. */
  get tracksBuilt(): boolean {
    return this.builtRole === 'outer' || this.builtRole === 'tested'
  }

  /** Whether an empty build side gives no rows. */
  get needsMatches(): boolean {
    return this.streamedRole !== 'outer' && (this.streamedRole !== 'tested' || this.shape.joinType === 'left_semi')
  }
}

/** Joins the batches of one partition. `ids` gives each streamed row's key among the build side's, or -1. */
export class Joiner {
  readonly #logic: JoinLogic
  readonly #task: TaskContext
  readonly #passing: ((batch: Batch) => Int32Array) | undefined

  constructor(logic: JoinLogic, partition: number, task: TaskContext) {
    this.#logic = logic
    this.#task = task
    this.#passing = logic.condition?.predicate(partition)
  }

  /** The output for a streamed batch. Build rows that match are flagged in `matched`. */
  *join(batch: Batch, ids: Int32Array, build: BuildSide, matched?: Uint8Array): Iterable<Batch> {
    const role = this.#logic.streamedRole
    if (role === 'tested' && !this.#passing && this.#logic.needsMatches)
      return yield* this.#kept(batch, rowsWithKeys(ids, this.#logic.memory.hits))
    if (role === 'tested') return yield* this.#tested(batch, this.#haveMatches(batch, ids, build))
    if (role === 'none') return this.flagMatches(batch, ids, build, matched as Uint8Array)
    for (const pairs of this.pairsOf(batch, ids, build, matched)) yield this.output(batch, build.batch, pairs)
  }

  /** The pairs that pass the condition; for an outer join, with the streamed rows that have none. */
  *pairsOf(batch: Batch, ids: Int32Array, build: BuildSide, matched?: Uint8Array): Iterable<Pairs> {
    const isOuter = this.#logic.streamedRole === 'outer'
    let next = 0
    for (const pairs of this.#matches(batch, ids, build)) {
      if (matched) flag(matched, pairs.built)
      const end = pairs.streamed[pairs.streamed.length - 1] + 1
      yield isOuter ? withUnmatched(pairs, next, end) : pairs
      next = end
    }
    if (isOuter && next < batch.length) yield withUnmatched(NO_PAIRS, next, batch.length)
  }

  flagMatches(batch: Batch, ids: Int32Array, build: BuildSide, matched: Uint8Array): void {
    for (const { built } of this.#matches(batch, ids, build)) flag(matched, built)
  }

  /** What remains once every streamed row has been seen: the unmatched build rows, or the tested ones. */
  *leftovers(built: Batch, matched: Uint8Array): Iterable<Batch> {
    if (this.#logic.builtRole === 'tested') return yield* this.#tested(built, matched)
    const nothing = concatBatches(typesOf(this.#logic.shape.streamed), [])
    const unmatched = rowsFlagged(matched, 0)
    for (let at = 0; at < unmatched.length; at += BATCH_ROWS) {
      const rows = unmatched.subarray(at, at + BATCH_ROWS)
      yield this.output(nothing, built, { streamed: new Int32Array(rows.length).fill(-1), built: rows })
    }
  }

  output(streamed: Batch, built: Batch, pairs: Pairs): Batch {
    return gather(this.#logic.outputSources, streamed, built, pairs)
  }

  /** Never gives an empty set of pairs. */
  *#matches(batch: Batch, ids: Int32Array, build: BuildSide, settled?: Uint8Array): Iterable<Pairs> {
    const cursor = new PairCursor(ids, build, this.#logic.memory)
    for (let pairs = cursor.next(settled); pairs; pairs = cursor.next(settled)) {
      this.#task.checkCancelled()
      const rows = this.#passing?.(gather(this.#logic.condition?.sources ?? [], batch, build.batch, pairs))
      if (!rows || rows.length === pairs.built.length) yield pairs
      else if (rows.length > 0) yield { streamed: pick(pairs.streamed, rows), built: pick(pairs.built, rows) }
    }
  }

  #haveMatches(batch: Batch, ids: Int32Array, build: BuildSide): Uint8Array {
    const flags = new Uint8Array(batch.length)
    if (this.#passing) for (const { streamed } of this.#matches(batch, ids, build, flags)) flag(flags, streamed)
    else flag(flags, rowsWithKeys(ids, this.#logic.memory.hits))
    return flags
  }

  /** A semi, anti or existence join's output, given which left rows have a match. */
  #tested(left: Batch, flags: Uint8Array): Batch[] {
    const { joinType } = this.#logic.shape
    if (joinType === 'existence') return this.#kept(left, rowIndices(left.length), flags)
    return this.#kept(left, rowsFlagged(flags, Number(joinType === 'left_semi')))
  }

  #kept(left: Batch, rows: Int32Array, exists?: Uint8Array): Batch[] {
    return rows.length > 0
      ? [gather(this.#logic.outputSources, left, left, { streamed: rows, built: rows }, exists)]
      : []
  }
}

function flag(flags: Uint8Array, rows: Int32Array): void {
  for (let i = 0; i < rows.length; i++) flags[rows[i]] = 1
}

function pick(values: Int32Array, rows: Int32Array): Int32Array {
  return gatherFixed('int32', values, rows) as Int32Array
}

function gather(sources: readonly Source[], streamed: Batch, built: Batch, pairs: Pairs, exists?: Uint8Array): Batch {
  const { length } = pairs.streamed
  const takers = { streamed: takerOf(streamed, pairs.streamed), built: takerOf(built, pairs.built) }
  const columns = sources.map((source): Vector => {
    if (source.side !== 'exists') return takers[source.side](source.ordinal)
    return { kind: 'fixed', type: BOOLEAN, length, validity: null, values: exists as Uint8Array }
  })
  return { length, columns }
}

function takerOf(batch: Batch, rows: Int32Array): (ordinal: number) => Vector {
  if (isEveryRow(rows, batch.length)) return (ordinal) => batch.columns[ordinal]
  let take: ((vector: Vector) => Vector) | undefined
  return (ordinal) =>
    (take ??= hasNegative(rows) ? (vector) => takeVector(vector, rows, true) : lateTaker(rows))(batch.columns[ordinal])
}
