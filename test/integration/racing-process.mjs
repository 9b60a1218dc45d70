// One of the processes of racing-processes.test.mjs. It writes and reads until it is killed, and prints a line of JSON
// before each write, after it, and after each read. Arguments: the folder, the settings as JSON, and a seed.
import { writeSync } from 'node:fs'
import { SparkSession } from 'flintframe'
import { randomOf } from '../simulation/scheduler.mjs'

const [root, settings, seed] = process.argv.slice(2)
const spark = SparkSession.builder
  .master('local[1]')
  .config({ map: JSON.parse(settings) })
  .getOrCreate()
const random = randomOf(Number(seed))
const report = (event) => writeSync(1, `${JSON.stringify(event)}\n`)
const hasTables = !root.startsWith('s3')

/** Six rows in six files and three partitions, which all bear the write's name. */
function write(place, mode, name) {
  const frame = spark.range(0, 6, 1, 2).selectExpr(`'${name}' AS name`, `id % 3 + ${random.below(4)} AS p`)
  const writer = frame.write.partitionBy('p').mode(mode).format('json')
  report({ started: name, place })
  if (place === 'table') writer.saveAsTable('t')
  else writer.save(`${root}/${place}`)
  report({ finished: name, place })
}

function read(place) {
  const frame = place === 'table' ? spark.table('t') : spark.read.schema('name string').json(`${root}/${place}`)
  const counts = {}
  for (const { name } of frame.collect()) counts[name] = (counts[name] ?? 0) + 1
  report({ counts, place })
}

const ACTIONS = [
  (name) => write('appended', 'append', name),
  (name) => write('appended', 'append', name),
  (name) => write('overwritten', 'overwrite', name),
  (name) => write(`once-${random.below(8)}`, 'errorifexists', name),
  () => read('appended'),
  () => read('overwritten'),
  ...(hasTables ? [(name) => write('table', 'append', name), () => read('table')] : []),
]

for (let step = 0; step < 10_000; step++) {
  try {
    random.pick(ACTIONS)(`${seed}.${step}`)
  } catch (error) {
    report({ condition: error.condition, message: error.message })
  }
}
