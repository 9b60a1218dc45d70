import type { Stage } from '../job'
import type { FlowLink, FlowMetrics, Recording } from '../metrics'
import { BLOCK_FIELDS, PARTITION, ROWS, SIZE, type TaskOutput } from './block-index'

const MAX_BANDS = 32

/** Summarises what each of a stage's tasks sent to each partition. */
export function flowOf(tasks: Stage['tasks'], outputs: readonly TaskOutput[], numPartitions: number): FlowMetrics {
  const numSources = tasks.reduce((count, task) => Math.max(count, task.partition + 1), 1)
  const sourcesPerBand = Math.ceil(numSources / MAX_BANDS)
  const targetsPerBand = Math.max(1, Math.ceil(numPartitions / MAX_BANDS))
  const links = new Map<number, Recording<FlowLink>>()
  outputs.forEach(({ blocks }, writer) => {
    const source = Math.floor(tasks[writer].partition / sourcesPerBand)
    for (let at = 0; at < blocks.length; at += BLOCK_FIELDS) {
      const target = Math.floor(blocks[at + PARTITION] / targetsPerBand)
      let link = links.get(source * MAX_BANDS + target)
      if (!link) links.set(source * MAX_BANDS + target, (link = { source, target, rows: 0, bytes: 0 }))
      link.rows += blocks[at + ROWS]
      link.bytes += blocks[at + SIZE]
    }
  })
  return { sourcesPerBand, targetsPerBand, links: [...links.values()] }
}
