import type { Settings } from '../../conf/setting'
import { sameType } from '../../data/types/data-types'
import { gatherFixed } from '../../data/vectors/gather'
import type { Batch, Vector } from '../../data/vectors/vector'
import { exprBuilder } from '../../functions/bind'
import type { Attribute, Expr, Literal, SortOrder } from '../../plan/expression'
import type { FrameBound, WindowFrame } from '../../plan/unresolved-expression'
import { compileProjection } from '../expressions/compile-expressions'
import type { ExpressionEnvironment } from '../operator'
import { groupIds, groupStarts } from '../sort/key-groups'
import { rowComparator } from '../sort/row-comparator'

/** Some whole window partitions, in order. Rows are numbered across the batch. */
export class WindowRows {
  readonly batch: Batch
  /** Where each window partition starts, and then the batch's length. */
  readonly starts: Int32Array
  readonly #orderKeys: () => readonly Vector[]
  #peers: { readonly starts: Int32Array; readonly ids: Int32Array } | undefined

  constructor(batch: Batch, partitionKeys: readonly Vector[], orderKeys: () => readonly Vector[]) {
    this.batch = batch
    this.starts = groupStarts(partitionKeys, batch.length)
    this.#orderKeys = orderKeys
  }

  /** The runs of rows that tie in the window's order, and each row's run. */
  get peers(): { readonly starts: Int32Array; readonly ids: Int32Array } {
    if (this.#peers) return this.#peers
    const starts = groupStarts(this.#orderKeys(), this.batch.length, this.starts)
    return (this.#peers = { starts, ids: groupIds(starts) })
  }
}

/** Row `i`'s frame is `starts[i] .. ends[i]`. Within a window partition, neither ever decreases. */
export interface Frames {
  readonly starts: Int32Array
  readonly ends: Int32Array
}

type Edges = (rows: WindowRows) => Int32Array

export function compileFrame(
  frame: WindowFrame<Literal>,
  orderBy: readonly SortOrder[],
  input: readonly Attribute[],
  env: ExpressionEnvironment,
): (rows: WindowRows) => Frames {
  const edgesOf = (bound: FrameBound<Literal>, past: 0 | 1): Edges => {
    if (bound === 'unbounded') return (rows) => edgesOfRuns(rows.starts, groupIds(rows.starts), past)
    if (frame.unit === 'rows') return rowEdges((bound === 'current' ? 0 : Number(bound.offset.value)) + past)
    if (bound === 'current') return ({ peers }) => edgesOfRuns(peers.starts, peers.ids, past)
    return rangeEdges(orderBy[0], bound.offset, past, input, env)
  }
  const [startsOf, endsOf] = [edgesOf(frame.lower, 0), edgesOf(frame.upper, 1)]
  return (rows) => {
    const [starts, ends] = [startsOf(rows), endsOf(rows)]
    for (let row = 0; row < ends.length; row++) if (ends[row] < starts[row]) ends[row] = starts[row]
    return { starts, ends }
  }
}

/** Where each row's run starts, or with `past` where it ends. */
function edgesOfRuns(starts: Int32Array, ids: Int32Array, past: 0 | 1): Int32Array {
  return gatherFixed('int32', starts.subarray(past), ids) as Int32Array
}

function rowEdges(offset: number): Edges {
  return ({ batch, starts }) => {
    const edges = new Int32Array(batch.length)
    for (let id = 0; id + 1 < starts.length; id++) {
      const [start, end] = [starts[id], starts[id + 1]]
      for (let row = start; row < end; row++) edges[row] = Math.max(start, Math.min(row + offset, end))
    }
    return edges
  }
}

/** The first row whose key reaches the current row's key plus `offset`, or with `past` the first beyond it. */
function rangeEdges(
  order: SortOrder,
  offset: Literal,
  past: 0 | 1,
  input: readonly Attribute[],
  env: ExpressionEnvironment,
): Edges {
  const evaluate = compileProjection(keyAndBound(order, offset, env.settings), input, env)(0)
  return ({ batch, starts }) => {
    const [keys, bounds] = evaluate(batch)
    const compare = rowComparator([keys], [bounds], [order])
    const edges = new Int32Array(batch.length)
    for (let id = 0; id + 1 < starts.length; id++) {
      const end = starts[id + 1]
      for (let row = starts[id], edge = row; row < end; row++) {
        while (edge < end && compare(edge, row) < past) edge++
        edges[row] = edge
      }
    }
    return edges
  }
}

/** The two, in one type. */
function keyAndBound({ expr, ascending }: SortOrder, offset: Literal, settings: Settings): [Expr, Expr] {
  const build = exprBuilder(settings)
  const bound = build.call(ascending ? '+' : '-', expr, offset)
  return [sameType(expr.type, bound.type) ? expr : build.cast(expr, bound.type), bound]
}
