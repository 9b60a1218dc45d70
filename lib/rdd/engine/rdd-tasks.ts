import type { Task } from '../../scheduler/job'
import type { Compute, Consume } from './rdd-node'

export interface RddStagePayload<T, Result> {
  readonly compute: Compute<T>
  readonly consume: Consume<T, Result>
}

/** Every RDD stage runs this: what differs between them is in the two functions. */
export function rddTasks<T, Result>({ compute, consume }: RddStagePayload<T, Result>): Task<unknown, Result> {
  return (_input, task) => consume(compute(task.partition, task), task)
}
