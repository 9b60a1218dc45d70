// What the functions behind an RDD's methods work on. They never see the class, which wraps what they give.
import type { Job } from '../../scheduler/job'
import { type Elements, fromIterable } from '../engine/elements'
import type { JobPlan } from '../engine/job-plan'
import { type Transform, type TransformTraits, transformLineage } from '../engine/narrow'
import { type Lineage, RddNode } from '../engine/rdd-node'
import { badValue } from '../rdd-arguments'
import type { RddRuntime } from '../runtime'

export interface Handle<T> {
  readonly runtime: RddRuntime
  readonly node: RddNode<T>
}

/** The traits of a step that calls no function of the user's, and of one that also leaves keys where they are. */
export const OUR_CODE = { runsUserCode: false }
export const OUR_CODE_IN_PLACE = { runsUserCode: false, preservesPartitioning: true }

export function derive<U>({ runtime }: Handle<unknown>, lineage: Lineage<U>): Handle<U> {
  return { runtime, node: runtime.newNode(lineage) }
}

/** `f` travels to the workers, so it must not mention a handle. */
export function transform<T, U>(
  rdd: Handle<T>,
  label: string,
  f: Transform<T, U>,
  traits: TransformTraits = {},
): Handle<U> {
  return derive(rdd, transformLineage(label, rdd.node, f, traits))
}

/** What `f` makes of each partition, as part of a job. `f` travels to the workers. */
export function gathering<T, U>(
  job: JobPlan,
  rdd: Handle<T>,
  name: string,
  f: (input: Elements<T>) => Iterable<U>,
  traits: TransformTraits = {},
  partitions?: readonly number[],
): Job<U[]> {
  const lineage = transformLineage(name, rdd.node, (input) => fromIterable(f(input)), traits)
  // No program sees this last step, so it takes no id.
  return job.collect(new RddNode(-1, lineage), partitions)
}

/** `gathering`, as a job of its own. */
export function gather<T, U>(
  rdd: Handle<T>,
  name: string,
  f: (input: Elements<T>) => Iterable<U>,
  traits?: TransformTraits,
  partitions?: readonly number[],
): U[] {
  return rdd.runtime.run(name, (job) => gathering(job, rdd, name, f, traits, partitions))
}

export function onlyResult<T>(results: readonly T[], action: string): T {
  if (results.length === 0) throw badValue(`${action} needs at least one element, and the RDD is empty.`)
  return results[0]
}
