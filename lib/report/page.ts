import type { JobMetrics, StageMetrics } from '../scheduler/metrics'
import { counted, grouped } from '../scheduler/partitions/wording'
import type { SessionRecord } from '../sql/session/report-hook'
import { type PlacedAdvice, adviceFor } from './advice'
import { stageGraph } from './charts/stage-graph'
import { timeline } from './charts/timeline'
import { type Content, type Markup, figures, markup, scrolling, table } from './markup'
import { isShuffle, jobDuration, spillOf, stageAnchor, sumOf } from './stage-facts'
import { stageSection, statusBadge } from './stage-section'
import { STYLE } from './style'
import { bytesText, clipped, durationText } from './units'

/** With more jobs than this, only the slowest and the failed start unfolded. */
const FEW_JOBS = 3
const SHOWN_ADVICE = 5
const LINKS_PER_ADVICE = 3

/** The whole report. It has no script, and its policy lets it load nothing. */
export function reportPage({ appName, master, parallelism, jobs }: SessionRecord): string {
  const stages = new Map(jobs.flatMap((job) => job.stages).map((stage) => [stage.id, stage]))
  const [slowest] = jobs.toSorted((a, b) => jobDuration(b) - jobDuration(a))
  const isOpen = (job: JobMetrics): boolean => jobs.length <= FEW_JOBS || job === slowest || job.status === 'failed'
  const dropped = jobs.length > 0 ? jobs.at(-1)!.id + 1 - jobs.length : 0
  return markup`<!doctype html>
    <html lang="en"><head><meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${appName}: job report</title><style>${STYLE}</style></head>
    <body><header><h1>${appName} <span>job report, ${master}</span></h1>${totals(jobs)}</header><main>
    ${jobs.length === 0 && markup`<p>No job has run yet. Call an action, such as count(), and write the report again.</p>`}
    ${dropped > 0 && markup`<p class="aside">This leaves out ${counted(dropped, 'earlier job')}: see spark.ui.retainedJobs and spark.ui.retainedTasks.</p>`}
    ${jobs.length > 0 && adviceSection(adviceFor(jobs, parallelism))}
    ${jobs.length > 1 && jobList(jobs)}
    ${jobs.map((job) => jobSection(job, stages, isOpen(job)))}
    </main></body></html>
  `.text
}

function shuffledBytes(stages: readonly StageMetrics[]): number {
  return sumOf(stages, ({ output }) => (output && isShuffle(output) ? sumOf(output.bytes, Number) : 0))
}

function totals(jobs: readonly JobMetrics[]): Markup {
  const stages = jobs.flatMap((job) => job.stages)
  return figures('totals', [
    ['Jobs', grouped(jobs.length)],
    ['Time in jobs', durationText(sumOf(jobs, jobDuration))],
    ['Stages', grouped(stages.length)],
    ['Tasks', grouped(sumOf(stages, (stage) => stage.numTasks))],
    ['Shuffled', bytesText(shuffledBytes(stages))],
    ['Spilled', bytesText(sumOf(stages, spillOf))],
    ['Retries', grouped(sumOf(stages, (stage) => stage.retries))],
    ['Files skipped', grouped(sumOf(stages, (stage) => stage.filesSkipped ?? 0))],
  ])
}

function adviceSection(advice: readonly PlacedAdvice[]): Markup {
  const list = (some: readonly PlacedAdvice[]): Markup => markup`<ul class="advice">${some.map(adviceItem)}</ul>`
  const rest = advice.slice(SHOWN_ADVICE)
  return markup`<section><h2>Advice</h2>
    ${advice.length > 0 ? list(advice.slice(0, SHOWN_ADVICE)) : markup`<p>Nothing stands out: no costly skew, spill or surplus of partitions.</p>`}
    ${rest.length > 0 && markup`<details><summary>${grouped(rest.length)} more</summary>${list(rest)}</details>`}
  </section>`
}

function adviceItem({ topic, finding, remedy, stages }: PlacedAdvice): Markup {
  const links = stages
    .slice(0, LINKS_PER_ADVICE)
    .map((stage, i) => markup`${i > 0 && ', '}<a href="#${stageAnchor(stage)}">stage ${stage.id}</a>`)
  const more = stages.length > LINKS_PER_ADVICE && ` and ${grouped(stages.length - LINKS_PER_ADVICE)} more`
  return markup`<li><b>${topic}</b> in ${links}${more}. ${finding} <span>${remedy}</span></li>`
}

function jobList(jobs: readonly JobMetrics[]): Markup {
  const rows = jobs.map((job) => [
    markup`<a href="#job-${job.id}">Job ${job.id}: ${job.name}</a> ${statusBadge(job.status)}`,
    clipped(job.description ?? '', 80),
    grouped(job.stages.length),
    grouped(sumOf(job.stages, (stage) => stage.numTasks)),
    bytesText(shuffledBytes(job.stages)),
    durationText(jobDuration(job)),
  ])
  const list = table(['Job', 'Description', 'Stages', 'Tasks', 'Shuffled', 'Time'], rows, 'jobs')
  return markup`<nav aria-label="Jobs"><h2>Jobs</h2>${scrolling('The list of jobs', list)}</nav>`
}

/** The anchor lies inside the fold, so that following a link to it opens the fold. */
function jobSection(job: JobMetrics, known: ReadonlyMap<number, StageMetrics>, isOpen: boolean): Markup {
  const labels = [
    job.group !== undefined && `Group: ${job.group}.`,
    job.tags.length > 0 && `Tags: ${job.tags.join(', ')}.`,
  ]
  const pictures =
    job.stages.length > 0
      ? [stageGraph(job, known), timeline(job), job.stages.map((stage) => stageSection(job, stage))]
      : markup`<p class="aside">It ran no stage.</p>`
  return markup`<details class="job" ${isOpen && 'open'}>
    <summary><h2>Job ${job.id}: ${job.name} ${statusBadge(job.status)}<span>${job.description !== undefined && `${job.description}, `}${durationText(jobDuration(job))}</span></h2></summary>
    <div id="job-${job.id}" tabindex="-1">
    ${labels.some(Boolean) && markup`<p class="aside">${labels.filter(Boolean).join(' ')}</p>`}
    ${job.error !== undefined && markup`<p class="errors"><samp>${job.error}</samp></p>`}
    ${notes(job)}${pictures}</div>
  </details>`
}

function notes(job: JobMetrics): Content {
  const items = job.notes.map((note) => markup`<li>${note}</li>`)
  return items.length > 0 && markup`<div class="notes"><b>What adaptive execution changed</b><ul>${items}</ul></div>`
}
