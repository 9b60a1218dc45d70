import { type Balance, SKEW_FACTOR, balanceOf } from './balance'
import type { PartitionSummary } from './key-tally'
import { counted, grouped, spanText, timesText } from './wording'

export interface PartitionSurvey {
  readonly partitions: readonly PartitionSummary[]
  /** How the rows were placed, if that is known: `hashed by (k)`. */
  readonly placement?: string
  /** The heading over the sample keys. */
  readonly keyName: string
}

/** A partition, or a run of them that share a line. */
interface Run {
  readonly kind: 'bar' | 'empty' | 'omitted'
  readonly first: number
  last: number
}

const DEFAULT_BARS = 50
const BAR_WIDTH = 24
const EIGHTHS = ['', '▏', '▎', '▍', '▌', '▋', '▊', '▉']
/** Past the limit on bars, this many skewed partitions still get one. */
const MAX_OUTLIERS = 5

/** What `showPartitions` prints. */
export function partitionBars({ partitions, placement, keyName }: PartitionSurvey, maxBars = DEFAULT_BARS): string {
  const sizes = partitions.map(({ rows }) => rows)
  const balance = balanceOf(sizes)
  const title = [counted(sizes.length, 'partition'), counted(balance.total, 'row'), placement].filter(Boolean)
  if (balance.total === 0) return `${printable(title.join(', '))}\n`
  const cells = runsOf(sizes, balance, maxBars).map((run) => cellsOf(run, partitions, sizes[balance.largest]))
  const lines = aligned([['partition', 'rows', '', keyName], ...cells])
  return `${[title.join(', '), ...lines, verdict(sizes, balance)].map(printable).join('\n')}\n`
}

function runsOf(sizes: readonly number[], { median }: Balance, maxBars: number): Run[] {
  const filled = [...sizes.keys()].filter((partition) => sizes[partition] > 0)
  const beyond = filled.slice(maxBars)
  const outliers = beyond
    .filter((partition) => sizes[partition] >= SKEW_FACTOR * median)
    .sort((a, b) => sizes[b] - sizes[a])
  const drawn = new Set([...filled.slice(0, maxBars), ...outliers.slice(0, MAX_OUTLIERS)])
  const runs: Run[] = []
  for (const partition of sizes.keys()) {
    const kind = drawn.has(partition) ? 'bar' : partition >= (beyond[0] ?? Infinity) ? 'omitted' : 'empty'
    const previous = runs.at(-1)
    if (kind !== 'bar' && previous?.kind === kind) previous.last = partition
    else runs.push({ kind, first: partition, last: partition })
  }
  return runs
}

function cellsOf({ kind, first, last }: Run, partitions: readonly PartitionSummary[], most: number): string[] {
  const span = spanText(first, last)
  if (kind === 'bar') {
    const { rows, keys, hasMoreKeys } = partitions[first]
    return [span, grouped(rows), bar(rows / most), [...keys, ...(hasMoreKeys ? ['…'] : [])].join(', ')]
  }
  const count = last - first + 1
  const rows = partitions.slice(first, last + 1).reduce((sum, partition) => sum + partition.rows, 0)
  if (rows > 0) return [span, grouped(rows), `(${grouped(count)} not shown)`, '']
  return [span, '0', count === 1 ? '(empty)' : `(${grouped(count)} empty)`, '']
}

/** A partition that holds anything has a bar that can be seen. */
function bar(share: number): string {
  const eighths = Math.max(1, Math.round(share * BAR_WIDTH * 8))
  return '█'.repeat(eighths >> 3) + EIGHTHS[eighths & 7]
}

function aligned(table: readonly (readonly string[])[]): string[] {
  const [spans, counts] = [0, 1].map((column) => table.reduce((width, row) => Math.max(width, row[column].length), 0))
  return table.map(([span, count, picture, keys]) =>
    `${span.padStart(spans)}  ${count.padStart(counts)}  ${picture.padEnd(BAR_WIDTH)}  ${keys}`.trimEnd(),
  )
}

function verdict(sizes: readonly number[], { total, empty, largest, median, skew }: Balance): string {
  const empties = empty > 0 ? ` ${grouped(empty)} of ${grouped(sizes.length)} ${empty === 1 ? 'is' : 'are'} empty.` : ''
  if (sizes[largest] === total) return `Every row is in partition ${largest}.${empties}`
  if (timesText(skew) === timesText(1)) return `No skew.${empties}`
  const ratio = `${timesText(skew)} the median of ${counted(median, 'row')}`
  if (skew < SKEW_FACTOR) return `The largest partition has ${ratio}.${empties}`
  return `Skewed: partition ${largest} has ${ratio}, and ${Math.floor((100 * sizes[largest]) / total)}% of all.${empties}`
}

/** A key must not move the cursor, or send the terminal a command. */
function printable(line: string): string {
  return line.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, (character) =>
    character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}
