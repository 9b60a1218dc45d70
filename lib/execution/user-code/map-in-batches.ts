import { notImplemented } from '../../data/errors'
import type { Batch } from '../../data/vector'
import type { MapInBatchesExec } from '../../plan/physical'
import type { TaskContext } from '../../scheduler/job'

export function mapInBatches(_node: MapInBatchesExec, _input: Iterable<Batch>, _task: TaskContext): Iterable<Batch> {
  throw notImplemented('Mapping batches')
}
