import { lazy } from '../lazy'
import type { Heap } from '../heap'

const v8 = lazy<typeof import('node:v8')>(() => require('node:v8'))
const vm = lazy<typeof import('node:vm')>(() => require('node:vm'))

type Collector = (options?: { type: 'minor' }) => void

let collector: Collector | undefined

export const heap: Heap = {
  limitBytes: () => v8().getHeapStatistics().heap_size_limit,
  setGrowth: (percent) => v8().setFlagsFromString(`--heap-growing-percent=${percent}`),
  maySetGrowth: () => !process.execArgv.some((flag) => /^--heap.growing.percent/.test(flag)),

  usedBytes() {
    const { used_heap_size: objects, external_memory: buffers } = v8().getHeapStatistics()
    return { objects, buffers }
  },

  oldGenerationBytes() {
    const spaces = v8().getHeapSpaceStatistics()
    return spaces.reduce((sum, space) => (space.space_name.startsWith('new_') ? sum : sum + space.space_used_size), 0)
  },

  collect(generation) {
    collector ??= findCollector()
    if (generation === 'all') collector?.()
    else collector?.({ type: 'minor' })
  },
}

/** The flag is the whole process's, so it is put back. If another thread does that first, the next call tries again. */
function findCollector(): Collector | undefined {
  const exposed = (): Collector | undefined => vm().runInNewContext('globalThis.gc') as Collector | undefined
  const found = exposed()
  if (found) return found
  v8().setFlagsFromString('--expose-gc')
  try {
    return exposed()
  } finally {
    v8().setFlagsFromString('--no-expose-gc')
  }
}
