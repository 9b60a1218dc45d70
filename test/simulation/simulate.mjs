// node test/simulation/simulate.mjs COUNT [FIRST_SEED] runs seeded histories. With a COUNT of 1 it prints every call.
import { fileURLToPath } from 'node:url'
import { catalogHistory } from './catalog-histories.mjs'
import { folderHistory } from './folder-histories.mjs'
import { released } from './released-protocol.mjs'
import { World } from './scheduler.mjs'

const onDisk = (world) => folderHistory(world, { store: 'disk' })
const onS3 = (world) => folderHistory(world, { store: 's3' })
const inCatalog = (world) => catalogHistory(world, {})
const afterUpgrade = (world) => folderHistory(world, { store: 'disk', firstWriter: released })
/** A seed's last digit picks its kind. */
const KINDS = [onDisk, onDisk, onDisk, onDisk, onS3, onS3, onS3, inCatalog, inCatalog, afterUpgrade]

/** Gives the histories that broke a promise, and what all of them met. */
export function simulate(count, firstSeed = 0, { history, trace, stopsAt } = {}) {
  const summary = { failures: [], steps: 0, faults: {} }
  const { stackTraceLimit } = Error
  Error.stackTraceLimit = trace ? 20 : 0
  for (let seed = firstSeed; seed < firstSeed + count; seed++) {
    const world = new World(seed, { trace })
    try {
      ;(history ?? KINDS[seed % KINDS.length])(world)
    } catch (error) {
      summary.failures.push({ seed, error })
      if (stopsAt?.(error)) break
    } finally {
      if (trace) console.log(world.trace.join('\n'))
    }
    summary.steps += world.steps
    for (const [kind, met] of Object.entries(world.faultsMet)) summary.faults[kind] = (summary.faults[kind] ?? 0) + met
  }
  Error.stackTraceLimit = stackTraceLimit
  return summary
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [count = 1000, firstSeed = 0] = process.argv.slice(2).map(Number)
  const { failures, steps, faults } = simulate(count, firstSeed, { trace: count === 1 })
  for (const { seed, error } of failures.slice(0, 20)) console.log(`seed ${seed}:`, count === 1 ? error : error.message)
  console.log(`${steps} storage calls, with these faults:`, faults)
  console.log(`${count - failures.length} passed, ${failures.length} failed`)
  process.exitCode = failures.length > 0 ? 1 : 0
}
