// The mean delay of three million US flights, by state and hour. Usage: node examples/flights.mjs [OUTPUT_FOLDER]
import { fileURLToPath } from 'node:url'
import { SparkSession, functions as F } from 'flintframe'

const data = fileURLToPath(new URL('../node_modules/vega-datasets/data/', import.meta.url))
const output = process.argv[2] ?? 'out/delays'
// With SPARK_REMOTE set, the same job runs on that cluster.
const builder = process.env.SPARK_REMOTE ? SparkSession.builder : SparkSession.builder.master('local[4]')
const spark = builder.appName('flights').getOrCreate()

function step(name, frame) {
  console.log(`${name}: ${frame.rdd.getNumPartitions()} partition(s)`)
  return frame
}

const flights = step('flights', spark.read.parquet(`${data}flights-3m.parquet`))
const airports = step(
  'airports',
  spark.read.csv(`${data}airports.csv`, { header: true, inferSchema: true, escape: '"' }),
)
const joined = step('joined', flights.join(airports, flights.col('origin').eq(airports.col('iata'))))
const delays = step(
  'grouped',
  joined
    .groupBy('state', F.hour('date').alias('hour'))
    .agg(F.avg('delay').alias('mean_delay'), F.count('*').alias('flights')),
)

delays.orderBy(F.desc('flights'), 'state', 'hour').show(10)
step('by state', delays.repartition('state')).write.mode('overwrite').partitionBy('state').parquet(output)
console.log(`Wrote ${output}, with a folder for each state.`)
