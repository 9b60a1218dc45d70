import { needsJavaScript } from '../../connect/refusals'
import { partitionCountOf, partitionsOf } from '../../connect/remote-partitions'
import { rowsFromBatch } from '../../data/js/js-values'
import type { Row } from '../../data/js/row'
import { RDD } from '../../rdd/rdd'
import type { DataFrame } from './dataframe'

/** `df.rdd` of a remote frame. It shows the partitions, which takes no JavaScript on the cluster, and refuses the rest. */
export function remoteRdd(df: DataFrame): RDD<Row> {
  const getNumPartitions = (): number => partitionCountOf(df.backend, df.plan)
  const partitions = (): Row[][] =>
    partitionsOf(df.backend, df.plan).map((batches) =>
      batches.flatMap((batch) => rowsFromBatch(df.plainSchema, batch, df.sparkSession.settings)),
    )
  return offering({
    getNumPartitions,
    collect: () => df.collect(),
    count: () => df.count(),
    glom: () => offering({ getNumPartitions, collect: partitions, count: getNumPartitions }),
  })
}

function offering<T>(methods: Partial<RDD<T>>): RDD<T> {
  return new Proxy(methods, {
    get(target, name) {
      if (typeof name === 'symbol' || name in target || !(name in RDD.prototype)) return Reflect.get(target, name)
      throw needsJavaScript(`RDD.${name}`, 'rows')
    },
  }) as RDD<T>
}
