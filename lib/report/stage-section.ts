import type { JobMetrics, StageMetrics, TaskMetrics } from '../scheduler/metrics'
import { balanceOf } from '../scheduler/partitions/balance'
import { counted, grouped } from '../scheduler/partitions/wording'
import { type Flow, flowChart, flowOf } from './charts/flow-chart'
import { type Series, partitionChart } from './charts/partition-chart'
import { type Content, type Markup, figures, markup, scrolling, table } from './markup'
import {
  NOISE_BYTES,
  NOISE_ROWS,
  colourOf,
  counterOf,
  finishedTasks,
  isShuffle,
  maxOf,
  placementText,
  spillOf,
  stageAnchor,
  stageDuration,
  sumOf,
} from './stage-facts'
import { bytesText, clipped, durationText } from './units'

const MAX_TABLE_ROWS = 50
/** A thread's first task also loads and compiles the stage's code. */
const WARM_UP_MS = 250
const MAX_ERRORS = 10
const MAX_ERROR_LENGTH = 600

/** The operators' counters, and their names on the page. */
const COUNTERS: readonly (readonly [counter: string, name: string, format?: (value: number) => string])[] = [
  ['inputRows', 'Input rows'],
  ['bytesRead', 'Read from files', bytesText],
  ['filesRead', 'Files read'],
  ['filesIgnored', 'Bad files passed over'],
  ['rowGroupsRead', 'Row groups read'],
  ['rowGroupsSkipped', 'Row groups skipped'],
  ['outputRows', 'Result rows'],
  ['rowsWritten', 'Rows written'],
  ['filesWritten', 'Files written'],
]

export function stageSection(job: JobMetrics, stage: StageMetrics): Markup {
  const { output, callingThreadReason: reason, recomputes } = stage
  const tasks = finishedTasks(stage)
  const numSources = maxOf(tasks, ({ partition }) => partition) + 1
  const flow = output && isShuffle(output) && output.rows.some(Boolean) ? flowOf(output, numSources) : undefined
  return markup`<section class="stage ${colourOf(job, stage)}" id="${stageAnchor(stage)}" tabindex="-1">
    <h3>Stage ${stage.id} ${statusBadge(stage.status)}<span>${stage.name}</span></h3>
    ${stageFigures(stage)}
    ${reason !== undefined && markup`<p class="aside">It ran on the calling thread, because ${reason}.</p>`}
    ${recomputes !== undefined && markup`<p class="aside">It made lost output of stage ${recomputes} again.</p>`}
    ${failures(stage)}
    ${output ? outputCharts(stage, flow) : taskCharts(tasks)}
    ${numbers(stage, flow)}
  </section>`
}

export function statusBadge(status: JobMetrics['status']): Content {
  return status !== 'succeeded' && markup`<em class="badge">${status}</em> `
}

function stageFigures(stage: StageMetrics): Markup {
  const tasks = finishedTasks(stage)
  const some = (value: number, format = grouped): string | false => value > 0 && format(value)
  const moved = (rows: number, bytes: number): string | false =>
    rows > 0 && `${counted(rows, 'row')}, ${bytesText(bytes)}`
  return figures('facts', [
    ['Time', durationText(stageDuration(stage))],
    ['Tasks', grouped(stage.numTasks)],
    [
      'From other stages',
      moved(
        sumOf(tasks, (task) => task.shuffleReadRows),
        sumOf(tasks, (task) => task.shuffleReadBytes),
      ),
    ],
    ...COUNTERS.map(([counter, name, format]) => [name, some(counterOf(stage, counter), format)] as const),
    ['Files skipped', some(stage.filesSkipped ?? 0)],
    [
      'Passed on',
      moved(
        sumOf(tasks, (task) => task.shuffleWriteRows),
        sumOf(tasks, (task) => task.shuffleWriteBytes),
      ),
    ],
    [
      'Peak task memory',
      some(
        maxOf(tasks, (task) => task.peakMemoryBytes),
        bytesText,
      ),
    ],
    ['Spilled', some(spillOf(stage), bytesText)],
    ['Retries', some(stage.retries)],
  ])
}

function failures({ tasks }: StageMetrics): Content {
  const failed = tasks.filter(({ error }) => error !== undefined)
  const items = failed
    .slice(0, MAX_ERRORS)
    .map(
      ({ partition, attempt, error = '' }) =>
        markup`<li>Partition ${partition}, attempt ${attempt + 1}: <samp>${clipped(error, MAX_ERROR_LENGTH)}</samp></li>`,
    )
  const more = failed.length > MAX_ERRORS && markup`<li>and ${grouped(failed.length - MAX_ERRORS)} more</li>`
  return failed.length > 0 && markup`<ul class="errors">${items}${more}</ul>`
}

function outputCharts({ output }: StageMetrics, flow: Flow | undefined): Content {
  if (!output || output.rows.length === 0) return false
  const { empty } = balanceOf(output.rows)
  const heading = markup`<h4>${counted(output.rows.length, 'output partition')}${empty > 0 && `, ${grouped(empty)} empty`} <span>${placementText(output)}</span></h4>`
  if (output.rows.length === 1 && (!flow || flow.sources.length === 1)) return heading
  const charts = [
    { name: 'Rows', values: output.rows, format: grouped, noise: NOISE_ROWS },
    { name: 'Bytes', values: output.bytes, format: bytesText, noise: NOISE_BYTES },
  ].map((series) => partitionChart([...output.rows.keys()], series))
  return markup`${heading}<div class="charts">${flow ? [markup`<div>${charts}</div>`, flowChart(flow)] : charts}</div>`
}

/** A last stage stores nothing, so its tasks tell the sizes. A partition known to be empty has no task. */
function taskCharts(tasks: readonly TaskMetrics[]): Content {
  if (tasks.length < 2) return false
  const series: Series[] = [
    { name: 'Rows in', values: tasks.map(rowsIn), format: grouped, noise: NOISE_ROWS },
    { name: 'Bytes in', values: tasks.map(bytesIn), format: bytesText, noise: NOISE_BYTES },
    { name: 'Rows out', values: tasks.map(rowsOut), format: grouped, noise: NOISE_ROWS },
    { name: 'Time', values: tasks.map(({ durationMs }) => durationMs), format: durationText, noise: WARM_UP_MS },
  ]
  const partitions = tasks.map(({ partition }) => partition)
  const charts = series.filter(({ values }) => values.some(Boolean)).map((one) => partitionChart(partitions, one))
  return markup`<h4>The ${counted(tasks.length, 'partition')} that it ran</h4><div class="charts">${charts}</div>`
}

const rowsIn = ({ shuffleReadRows, counters }: TaskMetrics): number => shuffleReadRows + (counters.inputRows ?? 0)
const bytesIn = ({ shuffleReadBytes, counters }: TaskMetrics): number => shuffleReadBytes + (counters.bytesRead ?? 0)
const rowsOut = ({ shuffleWriteRows, counters }: TaskMetrics): number =>
  shuffleWriteRows + (counters.rowsWritten ?? counters.outputRows ?? 0)

/** What the pictures show on hover, for the keyboard and for screen readers. */
function numbers({ id, tasks, output }: StageMetrics, flow: Flow | undefined): Content {
  const titled = (title: string, content: Markup): Markup =>
    markup`<div><h4>${title}</h4>${scrolling(`${title}, stage ${id}`, content)}</div>`
  const slowest = tasks
    .toSorted((a, b) => b.durationMs - a.durationMs)
    .slice(0, MAX_TABLE_ROWS)
    .map((task) => [
      task.partition,
      task.thread || 'calling',
      durationText(task.durationMs),
      grouped(rowsIn(task)),
      grouped(rowsOut(task)),
      bytesText(task.spillBytes),
    ])
  const largest = (output?.rows ?? [])
    .flatMap((rows, partition) => (rows > 0 ? [{ rows, partition }] : []))
    .sort((a, b) => b.rows - a.rows)
    .slice(0, MAX_TABLE_ROWS)
    .map(({ rows, partition }) => [partition, grouped(rows), bytesText(output!.bytes[partition])])
  const sent = flow?.rows.map((row, source) => [flow.sources[source].label, ...row.map(grouped)]) ?? []
  return (
    tasks.length > 0 &&
    markup`<details><summary>Stage ${id} in numbers</summary><div class="charts">
      ${titled('Slowest tasks', table(['Partition', 'Thread', 'Time', 'Rows in', 'Rows out', 'Spilled'], slowest))}
      ${largest.length > 0 && titled('Largest output partitions', table(['Partition', 'Rows', 'Bytes'], largest))}</div>
      ${flow && titled('Rows from tasks (down) to partitions (across)', table(['Task', ...flow.targets.map(({ label }) => label)], sent))}
    </details>`
  )
}
