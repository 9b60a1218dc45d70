import type { JobMetrics, StageMetrics, TaskMetrics } from '../../scheduler/metrics'
import { counted } from '../../scheduler/partitions/wording'
import { type Markup, markup, scrolling } from '../markup'
import { colourOf, jobDuration, stageDuration, sumOf } from '../stage-facts'
import { durationText } from '../units'

/** A task, or a run of them that are too short to be drawn apart. */
interface Block {
  readonly first: TaskMetrics
  end: number
  count: number
}

const WIDTH = 1080
const [LEFT, RIGHT] = [96, 1056]
const [LANE, AXIS] = [24, 18]
const MIN_BLOCK_WIDTH = 3

/** One lane for the stages, and one for each thread that ran tasks. */
export function timeline(job: JobMetrics): Markup {
  const duration = Math.max(jobDuration(job), 0.1)
  const scale = (RIGHT - LEFT) / duration
  const xOf = (time: number): number => LEFT + Math.max(0, time - job.startTime) * scale
  const tasks = job.stages.flatMap((stage) => stage.tasks)
  const threads = [...new Set(tasks.map(({ thread }) => thread))].sort((a, b) => a - b)
  const bottom = (threads.length + 1) * LANE

  const stageSpan = (stage: StageMetrics): Markup => {
    const [x, width] = [xOf(stage.startTime), Math.max(1, stageDuration(stage) * scale - 1)]
    const label = width > 56 ? `Stage ${stage.id}` : width > 22 && stage.id
    return markup`<g class="${colourOf(job, stage)}"><title>Stage ${stage.id}: ${durationText(stageDuration(stage))}</title>
      <rect class="span" x="${x}" y="2" width="${width}" height="${LANE - 6}" rx="3"/><text class="strong" x="${x + 5}" y="15">${label}</text></g>`
  }
  const taskBlocks = (stage: StageMetrics): Markup => {
    const blocks = threads.map((thread, lane) =>
      blocksOf(stage, thread, MIN_BLOCK_WIDTH / scale).map((block) => {
        const { startTime, error } = block.first
        const width = Math.max(1, (block.end - startTime) * scale - 0.8)
        return markup`<rect class="${error === undefined ? 'bar' : 'failed'}" x="${xOf(startTime)}" y="${(lane + 1) * LANE + 2}" width="${width}" height="${LANE - 6}"><title>${titleOf(stage, block)}</title></rect>`
      }),
    )
    return markup`<g class="${colourOf(job, stage)}">${blocks}</g>`
  }
  const names = ['Stages', ...threads.map((thread) => (thread === 0 ? 'Calling thread' : `Worker ${thread}`))]
  const lanes = names.map(
    (name, lane) => markup`<text x="${LEFT - 8}" y="${lane * LANE + 15}" text-anchor="end">${name}</text>`,
  )
  const ticks = ticksTo(duration).map(
    (ms) => markup`<path class="grid" d="M${LEFT + ms * scale} 0V${bottom}"/>
      <text x="${LEFT + ms * scale}" y="${bottom + 13}" text-anchor="middle">${durationText(ms)}</text>`,
  )
  const summary = `${counted(tasks.length, 'task')} on ${counted(threads.length, 'thread')}, ${durationText(sumOf(tasks, (task) => task.durationMs))} of work`
  const picture = markup`<svg viewBox="0 0 ${WIDTH} ${bottom + AXIS}" role="img" aria-label="${summary}">${ticks}${lanes}${job.stages.map(stageSpan)}${job.stages.map(taskBlocks)}</svg>`
  return markup`<figure class="timeline"><figcaption><b>Timeline</b> ${summary}</figcaption>${scrolling(`Timeline of job ${job.id}`, picture)}</figure>`
}

/** A failed attempt is always a block of its own. */
function blocksOf({ tasks }: StageMetrics, thread: number, shortestMs: number): Block[] {
  const blocks: Block[] = []
  for (const task of tasks.filter((one) => one.thread === thread).sort((a, b) => a.startTime - b.startTime)) {
    const [last, end] = [blocks.at(-1), task.startTime + task.durationMs]
    if (last && end - last.first.startTime < shortestMs && (last.first.error ?? task.error) === undefined) {
      last.end = end
      last.count++
    } else {
      blocks.push({ first: task, end, count: 1 })
    }
  }
  return blocks
}

function titleOf({ id }: StageMetrics, { first, end, count }: Block): string {
  const what = count > 1 ? counted(count, 'task') : `partition ${first.partition}`
  const attempt = first.error !== undefined ? ', failed' : first.attempt > 0 ? `, attempt ${first.attempt + 1}` : ''
  return `Stage ${id}, ${what}${attempt}: ${durationText(end - first.startTime)}`
}

/** Round times, at most ten of them. */
function ticksTo(duration: number): number[] {
  const unit = 10 ** Math.floor(Math.log10(duration / 9))
  const step = Math.max(0.1, unit * ([1, 2, 5].find((factor) => duration / (factor * unit) <= 9) ?? 10))
  return Array.from({ length: Math.floor(duration / step) + 1 }, (_, i) => i * step)
}
