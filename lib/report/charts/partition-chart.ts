import { balanceOf } from '../../scheduler/partitions/balance'
import { grouped, spanText } from '../../scheduler/partitions/wording'
import { type Markup, markup } from '../markup'
import { hotFrom, maxOf } from '../stage-facts'

export interface Series {
  /** What is measured: `Rows`. */
  readonly name: string
  readonly values: readonly number[]
  readonly format: (value: number) => string
  /** A value under this is never marked as skewed. */
  readonly noise: number
}

const [WIDTH, HEIGHT] = [520, 112]
const [LEFT, TOP, BASE] = [76, 8, 92]
const MAX_BARS = 200
const MAX_BAR_WIDTH = 56
const MAX_LABELS = 16
const FEW_LABELS = 5

/** A bar for each partition. Where neighbours must share one it shows their largest, so that skew is never hidden. */
export function partitionChart(partitions: readonly number[], { name, values, format, noise }: Series): Markup {
  const { largest, median } = balanceOf(values)
  const [most, hot] = [values[largest] ?? 0, hotFrom(values, noise)]
  const perBar = Math.ceil(values.length / MAX_BARS)
  const count = Math.ceil(values.length / perBar)
  const step = (WIDTH - LEFT - 14) / count
  const width = Math.min(MAX_BAR_WIDTH, step > 4 ? step * 0.8 : step)
  const middleOf = (bar: number): number => LEFT + (bar + 0.5) * step
  const bars = Array.from({ length: count }, (_, bar) => {
    const [from, to] = [bar * perBar, Math.min(values.length, (bar + 1) * perBar)]
    const value = maxOf(values.slice(from, to), Number)
    const height = Math.max(1.5, (value / most) * (BASE - TOP))
    const title = `Partition ${spanText(partitions[from], partitions[to - 1])}: ${perBar > 1 ? 'up to ' : ''}${format(value)}`
    return (
      value > 0 &&
      markup`<rect class="${value >= hot ? 'hot' : 'bar'}" x="${middleOf(bar) - width / 2}" y="${BASE - height}" width="${width}" height="${height}"><title>${title}</title></rect>`
    )
  })
  const labels = labelledBars(count).map((bar) => {
    const partition = bar === count - 1 ? partitions.at(-1) : partitions[bar * perBar]
    return markup`<text x="${middleOf(bar)}" y="${HEIGHT - 5}" text-anchor="middle">${partition}</text>`
  })
  const summary =
    most > 0 ? `median ${format(median)}, largest ${format(most)} in partition ${partitions[largest]}` : 'none'
  return markup`<figure class="partitions">
    <figcaption><b>${name}</b> ${summary}${perBar > 1 && `; a bar is the largest of ${grouped(perBar)}`}</figcaption>
    <svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${name} by partition: ${summary}">
      <path class="grid" d="M${LEFT} ${TOP}H${WIDTH - 14}M${LEFT} ${BASE}H${WIDTH - 14}"/>
      <text x="${LEFT - 6}" y="${TOP + 4}" text-anchor="end">${format(most)}</text>
      <text x="${LEFT - 6}" y="${BASE + 3}" text-anchor="end">0</text>
      ${bars}${labels}
    </svg>
  </figure>`
}

function labelledBars(count: number): number[] {
  if (count <= MAX_LABELS) return [...Array(count).keys()]
  return Array.from({ length: FEW_LABELS }, (_, i) => Math.min(count - 1, Math.round((i * count) / (FEW_LABELS - 1))))
}
