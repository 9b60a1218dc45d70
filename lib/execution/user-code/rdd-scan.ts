import { notImplemented } from '../../data/errors'
import type { Batch } from '../../data/vector'
import type { RddScan } from '../../plan/physical'
import type { BlockSet, Job, TaskContext } from '../../scheduler/job'

export function prepareRddScan(_scan: RddScan): Job<RddScan> {
  throw notImplemented('Scanning an RDD')
}

export function rddScanNeeds(_scan: RddScan): { reads: readonly BlockSet[]; estimatedBytes: number } {
  throw notImplemented('Scanning an RDD')
}

export function scanRdd(_scan: RddScan, _partition: number, _task: TaskContext): Iterable<Batch> {
  throw notImplemented('Scanning an RDD')
}
