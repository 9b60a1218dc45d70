import { host } from '../host/index'
import { type StageMetrics, now } from './metrics'

const DELAY_MS = 500
const REDRAW_MS = 100
const MAX_COLUMNS = 100
const CLEAR_LINE = '\r\x1b[K'

/** One line on standard error for the running stage of a job that takes a while, if that is a terminal. */
export class ProgressBar {
  readonly #enabled: boolean
  #drawnAt = 0
  #visible = false

  constructor(enabled: boolean) {
    this.#enabled = enabled
  }

  update(jobStart: number, stage: StageMetrics, done: number, running: number): void {
    const time = now()
    if (!this.#enabled || time - jobStart < DELAY_MS || time - this.#drawnAt < REDRAW_MS) return
    this.#drawnAt = time
    const { stderr, env } = host.system
    if (!stderr.isTTY || env.TERM === 'dumb') return
    const columns = Math.min(stderr.columns || 80, MAX_COLUMNS) - 1
    stderr.write(CLEAR_LINE + progressLine(stage, done, running, columns))
    this.#visible = true
  }

  clear(): void {
    if (this.#visible) host.system.stderr.write(CLEAR_LINE)
    this.#visible = false
  }
}

function progressLine({ id, numTasks }: StageMetrics, done: number, running: number, columns: number): string {
  const head = `Stage ${id} [`
  const tail = `] ${done}/${numTasks} tasks, ${running} running`
  const width = Math.max(0, columns - head.length - tail.length)
  const bar = '#'.repeat(Math.floor((width * done) / numTasks)).padEnd(width, '.')
  return (head + bar + tail).slice(0, columns)
}
