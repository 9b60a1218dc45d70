import type { Value } from '../../data/values/engine-values'
import { readerOf, type ValueReader, type Vector } from '../../data/vectors/vector'
import { vectorOf } from '../../data/vectors/vector-from-values'
import type { WindowFunction, WindowPartition } from '../../functions/definition'
import { definitionOf } from '../../functions/registry'
import type { Attribute, Call, Expr, WindowCall } from '../../plan/expression'
import type { WindowExec } from '../../plan/physical'
import { plainAggregate } from '../aggregate/accumulator'
import { argumentsOf, filterFlagOf } from '../aggregate/aggregate-filters'
import { slicesOf, typesOf } from '../batches'
import { compileProjection } from '../expressions/compile-expressions'
import type { Operator, StageEnvironment } from '../operator'
import { wholeGroups } from '../sort/key-groups'
import { aggregateFrames, aggregatePartitions } from './frame-aggregates'
import { compileFrame, type Frames, WindowRows } from './window-frames'

/** One function's column, for some whole window partitions. */
type WindowColumn = (rows: WindowRows, args: readonly Vector[]) => Vector

/** Works through its sorted input a few window partitions at a time. */
export function openWindow({ child, functions }: WindowExec, env: StageEnvironment): Operator {
  const input = env.open(child)
  const { partitionBy, orderBy } = functions[0].expr
  const orderExprs = orderBy.map(({ expr }) => expr)
  const partitionKeys = compileProjection(partitionBy, child.output, env)
  const orderKeys = compileProjection(orderExprs, child.output, env)
  const inputs = functions.map(({ expr }) => compileProjection(inputsOf(expr), child.output, env))
  const columns = functions.map(({ expr }) => compileWindowCall(expr, child.output, env))
  return function* (partition, task) {
    const [evaluateOrder, evaluators] = [orderKeys(partition), inputs.map((args) => args(partition))]
    for (const { batch, keys } of wholeGroups(
      input(partition, task),
      typesOf(child.output),
      partitionKeys(partition),
      task,
    )) {
      const rows = new WindowRows(batch, keys, () => evaluateOrder(batch))
      const results = columns.map((column, i) => column(rows, evaluators[i](batch)))
      yield* slicesOf({ length: batch.length, columns: [...batch.columns, ...results] })
    }
  }
}

/** The arguments, and after them the flag of an aggregate's filter if it has one. */
function inputsOf({ call }: WindowCall): readonly Expr[] {
  return call.kind === 'Call' ? call.args : argumentsOf(call).concat(filterFlagOf(call) ?? [])
}

function compileWindowCall(
  { call, frame, orderBy }: WindowCall,
  input: readonly Attribute[],
  env: StageEnvironment,
): WindowColumn {
  const framesOf = compileFrame(frame, orderBy, input, env)
  if (call.kind === 'Call') return compileWindowFunction(call, framesOf, env)
  const plain = plainAggregate(call, env.settings)
  if (frame.lower === 'unbounded' && frame.upper === 'unbounded' && !call.filter)
    return (rows, args) => aggregatePartitions(plain, args, rows.starts)
  return (rows, args) => aggregateFrames(plain, args, framesOf(rows))
}

function compileWindowFunction(
  call: Call,
  framesOf: (rows: WindowRows) => Frames,
  { settings }: StageEnvironment,
): WindowColumn {
  const { name, bound, type } = call
  const open = (definitionOf(name) as WindowFunction).prepare({ name, args: call.args, bound, type, settings })
  return (rows, args) => {
    const results = new Array<Value>(rows.batch.length)
    const readers = args.map(readerOf)
    let frames: Frames | undefined
    const lazyFrames = (): Frames => (frames ??= framesOf(rows))
    for (let id = 0; id + 1 < rows.starts.length; id++) {
      const start = rows.starts[id]
      const length = rows.starts[id + 1] - start
      const valueAt = open(new PartitionView(rows, readers, lazyFrames, start, length))
      for (let row = 0; row < length; row++) results[start + row] = valueAt(row)
    }
    return vectorOf(type, results)
  }
}

/** One window partition, with its rows numbered from 0. */
class PartitionView implements WindowPartition {
  constructor(
    private readonly rows: WindowRows,
    private readonly readers: readonly ValueReader[],
    private readonly frames: () => Frames,
    private readonly start: number,
    readonly length: number,
  ) {}

  argument(position: number, row: number): Value {
    return this.readers[position](this.start + row)
  }

  peerStart(row: number): number {
    const { starts, ids } = this.rows.peers
    return starts[ids[this.start + row]] - this.start
  }

  peerEnd(row: number): number {
    const { starts, ids } = this.rows.peers
    return starts[ids[this.start + row] + 1] - this.start
  }

  frameStart(row: number): number {
    return this.frames().starts[this.start + row] - this.start
  }

  frameEnd(row: number): number {
    return this.frames().ends[this.start + row] - this.start
  }
}
