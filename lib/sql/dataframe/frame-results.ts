/** Runs a frame, or a plan of the same columns, for its rows. */
import { rowsFromBatch } from '../../data/js/js-values'
import type { Row } from '../../data/js/row'
import { readerOf, type Batch } from '../../data/vectors/vector'
import { ROW_COUNT, groupBy } from '../../plan/unresolved-builders'
import type { UnresolvedPlan } from '../../plan/unresolved-plan'
import type { AsyncOptions } from '../session/async-operations'
import type { AnalyzedFrame } from './analyzed-frame'

/** `action` is the job's name in the metrics. */
export function collectRows<T>(frame: AnalyzedFrame, plan: UnresolvedPlan, action?: string): (Row & T)[] {
  return toRows(frame, frame.session.backend.collect(plan, action))
}

export async function collectRowsAsync<T>(
  frame: AnalyzedFrame,
  plan: UnresolvedPlan,
  options?: AsyncOptions,
): Promise<(Row & T)[]> {
  return toRows(frame, await batchesAsync(frame, plan, options))
}

export function countRows({ session, plan }: AnalyzedFrame): number {
  return onlyNumber(session.backend.collect(groupBy(plan, [], [ROW_COUNT]), 'count'))
}

export async function countRowsAsync(frame: AnalyzedFrame, options?: AsyncOptions): Promise<number> {
  return onlyNumber(await batchesAsync(frame, groupBy(frame.plan, [], [ROW_COUNT]), options))
}

export function* iterateRows<T>(frame: AnalyzedFrame): IterableIterator<Row & T> {
  for (const batch of frame.session.backend.iterate(frame.plan)) yield* toRows<T>(frame, [batch])
}

export async function* iterateRowsAsync<T>(
  frame: AnalyzedFrame,
  options?: AsyncOptions,
): AsyncIterableIterator<Row & T> {
  const { session, plan } = frame
  const operation = session.operations.start(options)
  try {
    for await (const batch of session.backend.iterateAsync(plan, operation.signal)) yield* toRows<T>(frame, [batch])
  } finally {
    operation.end()
  }
}

function batchesAsync({ session }: AnalyzedFrame, plan: UnresolvedPlan, options?: AsyncOptions): Promise<Batch[]> {
  return session.operations.run(options, (signal) => session.backend.collectAsync(plan, signal))
}

function toRows<T>({ schema, session: { settings } }: AnalyzedFrame, batches: readonly Batch[]): (Row & T)[] {
  const rows: Row[] = []
  for (const batch of batches) for (const row of rowsFromBatch(schema, batch, settings)) rows.push(row)
  return rows as (Row & T)[]
}

function onlyNumber(batches: readonly Batch[]): number {
  const [batch] = batches.filter(({ length }) => length > 0)
  return Number(readerOf(batch.columns[0])(0))
}
