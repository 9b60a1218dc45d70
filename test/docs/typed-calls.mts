// Calls whose types must hold, and some that they must refuse. This file is compiled and never run.
import { F, IntegerType, Row, SparkSession, StructField, StructType, type Column } from 'flintframe'
import { round } from 'flintframe/functions'
import { ArrayType } from 'flintframe/types'
const spark = SparkSession.builder.config('spark.sql.shuffle.partitions', 2).getOrCreate()
const schema: StructType = new StructType([StructField('a', ArrayType(new IntegerType()), { nullable: false })])
const df = spark.read.csv('x.csv', { header: true, schema })
const columns: Column[] = [round('a', { scale: 1 }), F.transform('a', (x, i) => x.plus(i)), F.array(['a', 'b'])]
const median: number = df.select(columns).approxQuantile('a', [0.5], 0)[0]
const name: string = Row({ name: 'Ada' }).name
df.join(df, { on: ['a'], how: 'left' })
  .sort(['a'], { ascending: false })
  .fillna({ a: median, name })
  .agg({ a: 'max' })
df.write.mode('overwrite').parquet('out', { partitionBy: ['a'], compression: 'zstd' })
df.select(F.udf((text: string | null, n: number) => text?.repeat(n))('a', 'b'), ...df.columns.map(F.upper))
// @ts-expect-error: a parameter needs its type
F.udf((text) => text.length)
// @ts-expect-error: a column is needed
df.withColumn('a', 1)
