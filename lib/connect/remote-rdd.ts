import { rowsFromBatch } from '../data/js/js-values'
import type { Row } from '../data/js/row'
import { rowsOf, type Batch } from '../data/vectors/vector'
import type { Backend } from '../plan/backend'
import { ROW_COUNT, groupBy } from '../plan/unresolved-builders'
import type { UnresolvedPlan } from '../plan/unresolved-plan'
import { RDD } from '../rdd/rdd'
import { needsJavaScript } from './refusals'
import { partitionCountOf, partitionsOf } from './remote-partitions'

/** `df.rdd` of a remote frame. It shows the partitions, which takes no JavaScript on the cluster, and refuses the rest. */
export function remoteRdd(backend: Backend, plan: UnresolvedPlan): RDD<Row> {
  const toRows = (batches: readonly Batch[]): Row[] =>
    batches.flatMap((batch) => rowsFromBatch(backend.schemaOf(plan), batch, backend.settings.getAll()))
  const getNumPartitions = (): number => partitionCountOf(backend, plan)
  const partitions = (): Row[][] => partitionsOf(backend, plan).map(toRows)
  return offering({
    getNumPartitions,
    collect: () => toRows(backend.collect(plan)),
    count: () => Number(backend.collect(groupBy(plan, [], [ROW_COUNT])).flatMap(rowsOf)[0][0]),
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
