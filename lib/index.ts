import './preload'
import './report/register'

export { LocalDate, LocalDateTime, PreciseDate, date, timestamp, timestampNtz } from './data/dates'
export { Decimal } from './data/decimal'
export { Double, double } from './data/double'
export { CalendarInterval, Time, Timedelta, YearMonthInterval, time, timedelta } from './data/durations'
export {
  AnalysisException,
  ArithmeticException,
  ArrayIndexOutOfBoundsException,
  DateTimeException,
  IllegalArgumentException,
  NumberFormatException,
  ParseException,
  PySparkAssertionError,
  PySparkAttributeError,
  PySparkException,
  PySparkIndexError,
  PySparkKeyError,
  PySparkNotImplementedError,
  PySparkRuntimeError,
  PySparkTypeError,
  PySparkValueError,
  SparkException,
  SparkNoSuchElementException,
  SparkRuntimeException,
  SparkUpgradeException,
  UnsupportedOperationException,
} from './data/errors'
export * from './rdd/public'
export type {
  FlowLink,
  FlowMetrics,
  JobMetrics,
  OutputMetrics,
  PartitioningMetrics,
  StageMetrics,
  TaskMetrics,
} from './scheduler/metrics'
export { Catalog } from './sql/catalog'
export type * from './sql/catalog-records'
export { Column } from './sql/column/column'
export type { ColumnOrLiteral, ColumnOrName, Literal } from './sql/column/operators'
export { Window, WindowSpec } from './sql/column/window'
export { DataFrame } from './sql/dataframe/dataframe'
export { CogroupedData } from './sql/dataframe/cogrouped-data'
export { GroupedData } from './sql/dataframe/grouped-data'
export { DataFrameNaFunctions } from './sql/dataframe/na'
export { Observation } from './sql/dataframe/observation'
export { DataFrameStatFunctions } from './sql/dataframe/stat'
export * as functions from './sql/functions/index'
export * as F from './sql/functions/index'
export { DataFrameReader } from './sql/io/reader'
export { DataFrameWriter, SaveMode } from './sql/io/writer'
export { DataFrameWriterV2 } from './sql/io/writer-v2'
export type { Builder } from './sql/session/builder'
export type { AsyncOptions } from './sql/session/operations'
export { RuntimeConfig } from './sql/session/runtime-config'
export { SparkSession } from './sql/session/spark-session'
export { UDFRegistration, type UserDefinedFunction } from './sql/udf'
export * from './sql/types/index'
export * as types from './sql/types/index'
