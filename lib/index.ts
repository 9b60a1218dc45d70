import './host/node/preload'
import './report/register'

export { LocalDate, LocalDateTime, PreciseDate, date, timestamp, timestampNtz } from './data/js/js-dates'
export { Decimal } from './data/js/decimal'
export { Double, double } from './data/js/double'
export { CalendarInterval, Time, Timedelta, YearMonthInterval, time, timedelta } from './data/js/durations'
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
} from './data/errors/exceptions'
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
export { Catalog } from './sql/catalog/catalog'
export type * from './sql/catalog/catalog-records'
export { Column } from './sql/column/column'
export type { ColumnOrLiteral, ColumnOrName, Literal } from './sql/column/column'
export { Window, WindowSpec } from './sql/column/window-spec'
export { DataFrame } from './sql/dataframe/dataframe'
export { CogroupedData } from './sql/dataframe/cogrouped-data'
export { GroupedData } from './sql/dataframe/grouped-data'
export { DataFrameNaFunctions } from './sql/dataframe/na'
export { Observation } from './sql/dataframe/observation'
export { DataFrameStatFunctions } from './sql/dataframe/stat'
export * as functions from './sql/functions/index'
export * as F from './sql/functions/index'
export { DataFrameReader } from './sql/io/dataframe-reader'
export { DataFrameWriter, SaveMode } from './sql/io/dataframe-writer'
export { DataFrameWriterV2 } from './sql/io/dataframe-writer-v2'
export type { Builder } from './sql/session/builder'
export type { AsyncOptions } from './sql/session/async-operations'
export { RuntimeConfig } from './sql/session/runtime-config'
export { SparkSession } from './sql/session/spark-session'
export { UDFRegistration, type UserDefinedFunction } from './sql/udf'
export * from './sql/types/index'
export * as types from './sql/types/index'
