import type { OutputMetrics } from '../../scheduler/metrics'
import { counted, spanText } from '../../scheduler/partitions/wording'
import { type Markup, markup } from '../markup'
import { NOISE_ROWS, hotFrom, maxOf, sumOf } from '../stage-facts'
import { countText } from '../units'

/** Neighbouring partitions on one side of a shuffle. */
export interface Band {
  readonly label: string
  readonly rows: number
  /** Whether it holds a skewed partition. Its own size does not tell, as its partitions may be many or few. */
  readonly isHot?: boolean
}

export interface Flow {
  readonly sources: readonly Band[]
  readonly targets: readonly Band[]
  /** The rows sent, by source band and then by target band. */
  readonly rows: readonly (readonly number[])[]
}

const [WIDTH, HEIGHT] = [520, 268]
const [LEFT, RIGHT, NODE] = [136, 376, 8]
/** More ribbons than this many squared cannot be told apart. */
const MAX_BANDS = 12
/** Each band has room for its label, however few rows it has. */
const LINE = 12
const GAP = 2

/** `numSources` is the number of the stage's last task, plus one. */
export function flowOf({ flow, rows: written }: OutputMetrics, numSources: number): Flow {
  const side = (partitions: number, perBand: number): { merged: number; labels: string[] } => {
    const merged = Math.ceil(Math.ceil(partitions / perBand) / MAX_BANDS)
    const size = merged * perBand
    const label = (_: unknown, band: number): string =>
      spanText(band * size, Math.min(partitions, (band + 1) * size) - 1)
    return { merged, labels: Array.from({ length: Math.ceil(partitions / size) }, label) }
  }
  const [from, to] = [side(numSources, flow.sourcesPerBand), side(written.length, flow.targetsPerBand)]
  const rows = from.labels.map(() => to.labels.map(() => 0))
  for (const link of flow.links)
    rows[Math.floor(link.source / from.merged)][Math.floor(link.target / to.merged)] += link.rows
  const [size, hot] = [to.merged * flow.targetsPerBand, hotFrom(written, NOISE_ROWS)]
  const isHot = (band: number): boolean => written.slice(band * size, (band + 1) * size).some((held) => held >= hot)
  // One task may take a run of partitions under the first one's number, so a silent band need not be an empty one.
  const sources = from.labels.map((label, source) => ({ label, rows: sumOf(rows[source], Number) }))
  return {
    sources: sources.filter((band) => band.rows > 0),
    targets: to.labels.map((label, target) => ({
      label,
      rows: sumOf(rows, (sent) => sent[target]),
      isHot: isHot(target),
    })),
    rows: rows.filter((_, source) => sources[source].rows > 0),
  }
}

/** Ribbons from the tasks that wrote a shuffle to the partitions that they filled, as wide as their rows. */
export function flowChart({ sources, targets, rows }: Flow): Markup {
  const total = sumOf(sources, (band) => band.rows)
  const scale = Math.min(...[sources, targets].map(scaleFor))
  const [left, right] = [topsOf(sources, scale), topsOf(targets, scale)]
  const classOf = (target: number): string => (targets[target].isHot ? 'hot' : 'bar')
  const [leaving, arriving] = [[...left], [...right]]
  const groups = sources.map((source, from) => {
    const ribbons = rows[from].map((sent, to) => {
      const path = ribbon(leaving[from], arriving[to], Math.max(0.5, sent * scale))
      leaving[from] += sent * scale
      arriving[to] += sent * scale
      return sent > 0 && markup`<path class="${classOf(to)}" d="${path}"/>`
    })
    return markup`<g class="source"><title>From ${source.label}: ${counted(source.rows, 'row')}</title>${ribbons}${node(source, left[from], scale, 'bar', true)}</g>`
  })
  return markup`<figure class="flow">
    <figcaption><b>Flow</b> of rows from tasks, on the left, to partitions</figcaption>
    <svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${counted(total, 'row')} cross the shuffle. The tables below have the numbers.">
      ${groups}${targets.map((band, to) => node(band, right[to], scale, classOf(to), false))}
    </svg>
  </figure>`
}

/** The most pixels per row at which the bands fit, once the small ones have been given a line each. */
function scaleFor(bands: readonly Band[]): number {
  let scale = HEIGHT / maxOf(bands, (band) => band.rows)
  while (heightOf(bands, scale) > HEIGHT) scale *= 0.97
  return scale
}

function heightOf(bands: readonly Band[], scale: number): number {
  return sumOf(bands, (band) => Math.max(LINE, band.rows * scale) + GAP)
}

function topsOf(bands: readonly Band[], scale: number): number[] {
  const spare = (HEIGHT - heightOf(bands, scale)) / bands.length
  let top = 0
  return bands.map(({ rows }) => {
    const slot = Math.max(LINE, rows * scale) + GAP + spare
    top += slot
    return top - (slot + rows * scale) / 2
  })
}

function ribbon(from: number, to: number, thickness: number): Markup {
  const middle = (LEFT + RIGHT) / 2
  const [fromEnd, toEnd] = [from + thickness, to + thickness]
  return markup`M${LEFT} ${from}C${middle} ${from} ${middle} ${to} ${RIGHT} ${to}V${toEnd}C${middle} ${toEnd} ${middle} ${fromEnd} ${LEFT} ${fromEnd}Z`
}

function node({ label, rows }: Band, top: number, scale: number, kind: string, isSource: boolean): Markup {
  const [x, textX] = isSource ? [LEFT - NODE, LEFT - NODE - 5] : [RIGHT, RIGHT + NODE + 5]
  const [name, amount] = [markup`<tspan class="strong">${label}</tspan>`, rows > 0 ? `(${countText(rows)})` : '(empty)']
  return markup`${rows > 0 && markup`<rect class="${kind}" x="${x}" y="${top}" width="${NODE}" height="${Math.max(1, rows * scale)}"/>`}
    <text x="${textX}" y="${top + (rows * scale) / 2 + 4}" text-anchor="${isSource ? 'end' : 'start'}">${isSource ? [amount, ' ', name] : [name, ' ', amount]}</text>`
}
