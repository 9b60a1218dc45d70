import { host } from '../../host/index'
import { PageAllocator, type SharedMemory } from '../storage/shared-memory'
import { estimateSize } from '../tasks/estimate-size'
import type { TaskSpec } from '../tasks/task-spec'
import type { PoolTask } from './protocol'

const BULKY_BYTES = 8 * 1024

/**
 * Every lane is sent the whole list of tasks, since no one knows who will take which. Bulky inputs are put in shared
 * memory instead, so that each is copied to one thread only.
 */
export function stashInputs(tasks: readonly TaskSpec[], memory: SharedMemory, owner: number): PoolTask[] {
  const pages = new PageAllocator(memory, owner)
  let hasRoom = true
  return tasks.map((task) => {
    const bytes = hasRoom && estimateSize(task.input) >= BULKY_BYTES ? serialize(task.input) : undefined
    if (!bytes) return task
    const address = pages.allocate(bytes.length)
    hasRoom = address >= 0
    if (!hasRoom) return task
    memory.view(address, bytes.length).set(bytes)
    return { ...task, input: undefined, stashed: { address, size: bytes.length } }
  })
}

export function withInput(task: PoolTask, memory: SharedMemory): TaskSpec {
  if (!task.stashed) return task
  return { ...task, input: host.values.cloneFromBytes(memory.view(task.stashed.address, task.stashed.size)) }
}

/** `undefined` for what only a message can carry, such as a SharedArrayBuffer. */
function serialize(value: unknown): Uint8Array | undefined {
  try {
    return host.values.cloneToBytes(value)
  } catch {
    return undefined
  }
}
