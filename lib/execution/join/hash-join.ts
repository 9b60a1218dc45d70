import { type Batch, isValid, type Vector } from '../../data/vectors/vector'
import { concatBatches, sizeOfBatch } from '../../data/vectors/vector-kernels'
import type { Attribute } from '../../plan/expression'
import type { HashJoin } from '../../plan/physical'
import { sidesOf } from '../../plan/physical-tree'
import type { TaskContext } from '../../scheduler/job'
import { typesOf } from '../batches'
import { type Compiled, compileProjection } from '../expressions/compile-expressions'
import type { Operator, StageEnvironment } from '../operator'
import { Reservation } from '../operator-memory'
import { inRowOrder, MAX_SPLIT_DEPTH, numbered, ROW_NUMBER_TYPE, splitByKey, withoutColumn } from '../overflow'
import { isBroadcast, logicOf, type Matcher, openBroadcastJoin } from './broadcast-join'
import { buildJoinTable, TABLE_BYTES_PER_ROW } from './join-table'
import { Joiner, JoinLogic } from './joiner'

interface JoinKeys {
  readonly streamed: Compiled<Vector[]>
  readonly built: Compiled<Vector[]>
  readonly nullSafe: readonly boolean[]
}

export function openHashJoin(plan: HashJoin, env: StageEnvironment): Operator {
  const { streamed, built } = sidesOf(plan)
  const left = compileProjection(plan.leftKeys, plan.left.output, env)
  const right = compileProjection(plan.rightKeys, plan.right.output, env)
  const { nullSafe } = plan
  const keys =
    plan.buildSide === 'left' ? { streamed: right, built: left, nullSafe } : { streamed: left, built: right, nullSafe }
  if (isBroadcast(built)) {
    return openBroadcastJoin(plan, (batch) => (plan.nullAware ? nullAwareMatcher : hashMatcher)(batch, keys), env)
  }
  const [readStreamed, readBuilt] = [env.open(streamed), env.open(built)]
  const join = new ShuffledHashJoin(logicOf(plan, env), keys, env)
  return (partition, task) => join.run(readStreamed(partition, task), readBuilt(partition, task), 0, partition, task)
}

/** A broadcast table belongs to no one partition. */
function hashMatcher(built: Batch, keys: JoinKeys, owner?: number): Matcher {
  const table = buildJoinTable(built, keys.built(owner ?? 0)(built), keys.nullSafe, owner === undefined)
  return {
    build: table,
    idsOf(partition) {
      const keysOf = keys.streamed(partition)
      return (batch) => table.find(keysOf(batch))
    },
  }
}

/** For `NOT IN`, a null on either side may equal anything, and so counts as a match. */
function nullAwareMatcher(built: Batch, keys: JoinKeys): Matcher {
  const [key] = keys.built(0)(built)
  const table = buildJoinTable(built, [key], keys.nullSafe, true)
  const hasNull = table.rows.length < built.length
  return {
    // Any id will do for a match, as long as it has a row.
    build: { batch: table.batch, starts: Int32Array.of(0, 1), rows: Int32Array.of(0) },
    idsOf(partition) {
      const keysOf = keys.streamed(partition)
      return (batch) => {
        const probe = keysOf(batch)
        const isUnknown = (row: number): boolean => hasNull || (built.length > 0 && !isValid(probe[0].validity, row))
        return table.find(probe).map((id, row) => (id >= 0 || isUnknown(row) ? 0 : -1))
      }
    },
  }
}

/** No attribute of a plan has a negative id. */
const ROW_NUMBER: Attribute = { kind: 'Attribute', id: -1, name: 'row', type: ROW_NUMBER_TYPE, nullable: true }

/** Builds a table for each partition, splitting both sides on disk when it would not fit. */
class ShuffledHashJoin {
  readonly #logic: JoinLogic
  readonly #keys: JoinKeys
  readonly #env: StageEnvironment
  #numberedLogic: JoinLogic | undefined

  constructor(logic: JoinLogic, keys: JoinKeys, env: StageEnvironment) {
    this.#logic = logic
    this.#keys = keys
    this.#env = env
  }

  /** Below the top, streamed rows and output rows end with the streamed row's number. */
  *run(
    streamed: Iterable<Batch>,
    built: Iterable<Batch>,
    depth: number,
    partition: number,
    task: TaskContext,
  ): Iterable<Batch> {
    const reservation = new Reservation(task)
    const rest = built[Symbol.iterator]()
    const held: Batch[] = []
    try {
      let bytes = 0
      for (let next = rest.next(); !next.done; next = rest.next()) {
        held.push(next.value)
        bytes += sizeOfBatch(next.value) + TABLE_BYTES_PER_ROW * next.value.length
        if (reservation.covers(bytes) || depth === MAX_SPLIT_DEPTH) continue
        reservation.release()
        return yield* this.#split(streamed, drain(held, rest), depth, partition, task)
      }
      yield* this.#joinInMemory(streamed, held, depth === 0 ? this.#logic : this.#numbered(), partition, task)
    } finally {
      reservation.release()
    }
  }

  *#joinInMemory(
    streamed: Iterable<Batch>,
    held: Batch[],
    logic: JoinLogic,
    partition: number,
    task: TaskContext,
  ): Iterable<Batch> {
    if (held.length === 0 && logic.needsMatches) return
    const { build, idsOf } = hashMatcher(
      concatBatches(typesOf(logic.shape.built), held.splice(0)),
      this.#keys,
      partition,
    )
    const [joiner, find] = [new Joiner(logic, partition, task), idsOf(partition)]
    const matched = logic.tracksBuilt ? new Uint8Array(build.batch.length) : undefined
    for (const batch of streamed) yield* joiner.join(batch, find(batch), build, matched)
    if (matched) yield* joiner.leftovers(build.batch, matched)
  }

  *#split(
    streamed: Iterable<Batch>,
    built: Iterable<Batch>,
    depth: number,
    partition: number,
    task: TaskContext,
  ): Iterable<Batch> {
    const builtParts = splitByKey(built, this.#keys.built(partition), depth, task)
    const streamedParts = splitByKey(
      depth === 0 ? numbered(streamed) : streamed,
      this.#keys.streamed(partition),
      depth,
      task,
    )
    const outputs = builtParts.map((part, i) => this.run(streamedParts[i] ?? [], part, depth + 1, partition, task))
    if (this.#logic.streamedRole === 'none') {
      for (const output of outputs) yield* output
      return
    }
    const { output } = this.#numbered().shape
    const merged = inRowOrder(outputs, typesOf(output), output.length - 1, task)
    yield* depth === 0 ? withoutColumn(merged, output.length - 1) : merged
  }

  #numbered(): JoinLogic {
    const { shape, streamedRole } = this.#logic
    if (streamedRole === 'none') return this.#logic
    const [streamed, output] = [shape.streamed.concat(ROW_NUMBER), shape.output.concat(ROW_NUMBER)]
    return (this.#numberedLogic ??= new JoinLogic({ ...shape, streamed, output }, this.#env))
  }
}

function* drain(held: Batch[], rest: Iterator<Batch>): Iterable<Batch> {
  yield* held.splice(0)
  for (let next = rest.next(); !next.done; next = rest.next()) yield next.value
}
