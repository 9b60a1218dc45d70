// Times flintframe beside PySpark and DuckDB, checks that their answers agree, and prints the ratios.
//   npm run bench -- [WORKLOAD…] [--engines spark,duckdb] [--repeats 3]
import { parseArgs } from 'node:util'
import { runStartup, runWorkload } from './launch.mjs'
import { WORKLOADS, tpch } from './workloads.mjs'

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { engines: { type: 'string', default: 'spark,duckdb' }, repeats: { type: 'string', default: '3' } },
})
const peers = values.engines.split(',').filter(Boolean)
const repeats = Number(values.repeats)
const known = ['startup', ...Object.keys(WORKLOADS), 'scaling', 'property']
const chosen = positionals.length > 0 ? positionals : known
const unknown = chosen.find((name) => !known.includes(name))
if (unknown) throw new Error(`There is no workload ${unknown}. Choose from ${known.join(', ')}.`)

const SCALING_ROUNDS = 2

const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`)
const time = (seconds) => (seconds < 0.1 ? `${(seconds * 1000).toFixed(1)} ms` : `${seconds.toFixed(2)} s`)
const ratio = (value) => `${value.toFixed(value < 10 ? 2 : 0)}×`
const megabytes = (bytes) => (bytes ? `${Math.round(bytes / 2 ** 20)} MB` : '')
const totalOf = ({ steps }) => steps.reduce((sum, { seconds }) => sum + seconds, 0)

/** Engines add floating-point numbers in different orders, and round a decimal mean at different places. */
function sameAnswer(ours, theirs) {
  const sorted = (rows) =>
    rows.map((row) => [row.map((cell) => (isNaN(cell) ? cell : (+cell).toPrecision(8))).join(), row]).sort()
  const close = (a, b) => a === b || Math.abs(a - b) <= 1e-6 + 1e-9 * Math.abs(a)
  const other = sorted(theirs)
  return (
    ours.length === theirs.length &&
    sorted(ours).every(([, row], i) => row.every((cell, j) => close(cell, other[i][1][j])))
  )
}

function compare(name, run) {
  const ours = run('flintframe')
  const theirs = peers.map(run)
  const versus = (seconds, own) => (seconds === undefined ? ['', ''] : [time(seconds), ratio(seconds / own)])
  for (const step of ours.steps) {
    const matching = theirs.map(({ steps }) => steps.find((other) => other.name === step.name))
    printRow(
      step.name,
      time(step.seconds),
      step.cores?.toFixed(1) ?? '',
      ...matching.flatMap((other) => versus(other?.seconds, step.seconds)),
    )
    matching.forEach((other, i) => {
      if (!other || sameAnswer(step.rows, other.rows)) return
      console.error(`${step.name}: the answer differs from ${peers[i]}'s.`)
      process.exitCode = 1
    })
  }
  if (name === 'tpch')
    printRow(
      '**TPC-H, total**',
      time(totalOf(ours)),
      '',
      ...theirs.flatMap((other) => versus(totalOf(other), totalOf(ours))),
    )
  if (ours.peakBytes)
    printRow(
      `_${name}: peak RSS_`,
      megabytes(ours.peakBytes),
      '',
      ...theirs.flatMap(({ peakBytes }) => [megabytes(peakBytes), '']),
    )
}

/** The slower run's time over the faster's. They take turns and each keeps its best, since a shared machine's speed drifts. */
function slowdown(slower, faster) {
  const total = ({ scale = 1, ...options }) => totalOf(runWorkload('flintframe', tpch(scale), { repeats, ...options }))
  const rounds = Array.from({ length: SCALING_ROUNDS }, () => [total(slower), total(faster)])
  const [slow, fast] = [0, 1].map((side) => Math.min(...rounds.map((round) => round[side])))
  return `${ratio(slow / fast)} (${time(slow)} and ${time(fast)})`
}

function scaling() {
  console.log(`\nTPC-H, two threads against one: ${slowdown({ threads: 1 }, {})}`)
  // V8 compiles and collects garbage on threads of its own, which gives a lone worker part of a second core.
  if (process.platform === 'linux')
    console.log(`TPC-H, two cores against one: ${slowdown({ threads: 1, oneCore: true }, {})}`)
  console.log(`TPC-H, time at scale 1 over scale 0.1: ${slowdown({}, { scale: 0.1 })}`)
  console.log(`TPC-H, time at scale 3 over scale 0.3: ${slowdown({ scale: 3 }, { scale: 0.3 })}`)
}

const header = ['Work', 'flintframe', 'Cores busy', ...peers.flatMap((peer) => [peer, `${peer} ÷ flintframe`])]
printRow(...header)
printRow(...header.map(() => '---'))
for (const name of chosen) {
  if (name === 'scaling') scaling()
  else if (name === 'property') await import('./property.mjs')
  else
    compare(name, (engine) =>
      name === 'startup' ? runStartup(engine) : runWorkload(engine, WORKLOADS[name](), { repeats }),
    )
}
