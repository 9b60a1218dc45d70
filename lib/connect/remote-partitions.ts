/** The protocol has no call that tells a frame's partitions, so a query finds them out. */
import { NULL, INT } from '../data/types/data-types'
import { readerOf, type Batch } from '../data/vectors/vector'
import { sliceBatch } from '../data/vectors/vector-kernels'
import type { Backend } from '../plan/backend'
import type { UnresolvedExpr } from '../plan/unresolved-expression'
import type { UnresolvedPlan } from '../plan/unresolved-plan'

const PARTITION_ID: UnresolvedExpr = { kind: 'Call', name: 'spark_partition_id', args: [] }

/** Two, because Spark merges the partitions of a union whose inputs each have a single one. */
const MARKERS = 2

/** In a plan without these, the markers change nothing. */
const SWAYED_BY_MARKERS = /(?<!Broadcast)Exchange|LocalTableScan/

/** A plain scan may be huge, and is counted without being read. Anything else is computed. */
export function partitionCountOf(backend: Backend, plan: UnresolvedPlan): number {
  const isSwayed = [plan, marked(backend, plan)].some((each) => SWAYED_BY_MARKERS.test(backend.explain(each, 'simple')))
  return isSwayed ? asPlanned(backend, plan, countByMarkers) : countByMarkers(backend, plan)
}

export function partitionsOf(backend: Backend, plan: UnresolvedPlan): Batch[][] {
  return asPlanned(backend, plan, splitByMarkers)
}

/** Spark plans a frame differently once a query stands on top of it. A checkpoint fixes its own plan first. */
function asPlanned<T>(backend: Backend, plan: UnresolvedPlan, query: (backend: Backend, plan: UnresolvedPlan) => T): T {
  const checkpoint = backend.checkpoint(plan, true, false)
  try {
    return query(backend, checkpoint)
  } finally {
    backend.dropCheckpoint?.(checkpoint)
  }
}

function countByMarkers(backend: Backend, plan: UnresolvedPlan): number {
  const [last] = backend.collect({ kind: 'Tail', child: marked(backend, plan), count: 1 })
  return Number(readerOf(last.columns[0])(0)) + 1 - MARKERS
}

function splitByMarkers(backend: Backend, plan: UnresolvedPlan): Batch[][] {
  const partitions: Batch[][] = []
  for (const {
    length,
    columns: [ids, ...columns],
  } of backend.collect(marked(backend, plan))) {
    const idAt = readerOf(ids)
    for (let start = 0, end = 0; start < length; start = end) {
      const id = Number(idAt(start))
      while (end < length && idAt(end) === id) end++
      while (partitions.length <= id) partitions.push([])
      partitions[id].push(sliceBatch({ length, columns }, start, end))
    }
  }
  return partitions.slice(0, -MARKERS)
}

/**
 * Each row after its partition's number. Marker rows in partitions of their own follow the frame's, so that empty ones
 * are counted too. No column is pruned or renamed, which could change a join or a round robin.
 */
function marked(backend: Backend, plan: UnresolvedPlan): UnresolvedPlan {
  const always: UnresolvedExpr = {
    kind: 'Call',
    name: '>=',
    args: [PARTITION_ID, { kind: 'Literal', value: 0, type: INT }],
  }
  // The optimizer cannot see through this filter, so it does not fold a union of the frame's into ours.
  const left: UnresolvedPlan = { kind: 'Where', child: plan, condition: always }
  const markers: UnresolvedPlan = { kind: 'Range', start: 0n, end: BigInt(MARKERS), step: 1n, numPartitions: MARKERS }
  const right: UnresolvedPlan = {
    kind: 'Select',
    child: markers,
    columns: backend.schemaOf(plan).fields.map(() => ({ kind: 'Literal', value: null, type: NULL })),
  }
  const child: UnresolvedPlan = { kind: 'SetOperation', operation: 'union', all: true, left, right }
  return { kind: 'Select', child, columns: [PARTITION_ID, { kind: 'Star' }] }
}
