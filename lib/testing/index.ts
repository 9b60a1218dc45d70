export { dataFrames, dataTypes, partitionings, rows, schemas, tables, values } from './arbitraries'
export type {
  Partitioning,
  RowConstraints,
  SchemaConstraints,
  Table,
  TableConstraints,
  TypeConstraints,
} from './arbitraries'
export { assertDataFrameEqual, type FrameComparison, type FrameOrRows } from './assert-frames'
export { assertPartitionsEqual, assertShuffleCount, shuffleCount } from './assert-partitions'
export type { PartitionComparison, Partitioned } from './assert-partitions'
export { assertSchemaEqual, type SchemaComparison } from './assert-schema'
export { assertSessionsAgree, partitionInvariance, sessionsAgree, type Pipeline } from './properties'
