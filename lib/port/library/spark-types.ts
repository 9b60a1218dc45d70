/** The Python types of what PySpark's members give. */
import {
  BOOL,
  BYTES,
  COLUMN,
  FLOAT,
  FRAME,
  INT,
  NONE,
  ROW,
  STR,
  UNKNOWN,
  containerOf,
  dictOf,
  listOf,
  objectOf,
  optional,
  rddOf,
  tupleOf,
  type Type,
} from '../types'

export interface ClassTypes {
  /** What a method gives unless it is listed. */
  readonly usual: Type
  readonly methods: ReadonlyMap<string, Type>
  readonly properties: ReadonlyMap<string, Type>
}

/** Each type, with the names that have it between spaces. */
export type Listing = readonly (readonly [Type, string])[]

export function byName(listing: Listing): Map<string, Type> {
  return new Map(listing.flatMap(([type, names]) => names.split(/\s+/).map((name) => [name, type] as const)))
}

function classOf(usual: Type, methods: Listing = [], properties: Listing = []): ClassTypes {
  return { usual, methods: byName(methods), properties: byName(properties) }
}

export const SESSION = objectOf('SparkSession')
export const CONTEXT = objectOf('SparkContext')
export const UDF = objectOf('UserDefinedFunction')
export const LEVEL = objectOf('StorageLevel')
export const WINDOW = objectOf('WindowSpec')
export const DATA_TYPE = objectOf('DataType')
export const PATH = objectOf('Path')
const STRUCT = objectOf('StructType')
const FIELD = objectOf('StructField')
const GROUPED = objectOf('GroupedData')
const READER = objectOf('DataFrameReader')
const WRITER = objectOf('DataFrameWriter')
const TABLE_WRITER = objectOf('DataFrameWriterV2')
const CONF = objectOf('SparkConf')
const RECORD = objectOf('CatalogRecord')

const STATISTICS: Listing = [[FLOAT, 'corr cov']]
const TYPE_METHODS: Listing = [[STR, 'simpleString typeName json toDDL treeString']]
const ANY_DATA_TYPE = classOf(UNKNOWN, TYPE_METHODS, [[DATA_TYPE, 'elementType keyType valueType']])

const CLASSES: Readonly<Record<string, ClassTypes>> = {
  DataFrame: classOf(
    FRAME,
    [
      ...STATISTICS,
      [NONE, 'show printSchema explain foreach foreachPartition registerTempTable'],
      [NONE, 'createTempView createOrReplaceTempView createGlobalTempView createOrReplaceGlobalTempView'],
      [GROUPED, 'groupBy groupby rollup cube groupingSets'],
      [TABLE_WRITER, 'writeTo'],
      [listOf(ROW), 'collect take tail'],
      [optional(ROW), 'first head'],
      [containerOf('iterator', ROW), 'toLocalIterator'],
      [INT, 'count semanticHash'],
      [BOOL, 'isEmpty isLocal sameSemantics'],
      [COLUMN, 'colRegex metadataColumn scalar exists'],
      [listOf(STR), 'inputFiles'],
      [listOf(FRAME), 'randomSplit'],
      [rddOf(STR), 'toJSON'],
      [UNKNOWN, 'toArrow'],
    ],
    [
      [listOf(STR), 'columns'],
      [listOf(tupleOf(STR, STR)), 'dtypes'],
      [STRUCT, 'schema'],
      [rddOf(ROW), 'rdd'],
      [WRITER, 'write'],
      [objectOf('DataFrameNaFunctions'), 'na'],
      [objectOf('DataFrameStatFunctions'), 'stat'],
      [SESSION, 'sparkSession'],
      [LEVEL, 'storageLevel'],
      [BOOL, 'is_cached isStreaming'],
    ],
  ),
  Column: classOf(COLUMN),
  GroupedData: classOf(FRAME, [
    [GROUPED, 'pivot'],
    [objectOf('CogroupedData'), 'cogroup'],
  ]),
  CogroupedData: classOf(FRAME),
  DataFrameNaFunctions: classOf(FRAME),
  DataFrameStatFunctions: classOf(FRAME, STATISTICS),
  TableValuedFunction: classOf(FRAME),
  WindowSpec: classOf(WINDOW),
  DataFrameReader: classOf(FRAME, [[READER, 'format option options schema']]),
  DataFrameWriter: classOf(NONE, [[WRITER, 'format option options mode partitionBy bucketBy sortBy clusterBy']]),
  DataFrameWriterV2: classOf(NONE, [[TABLE_WRITER, 'using option options tableProperty partitionedBy clusterBy']]),
  Builder: classOf(objectOf('Builder'), [[SESSION, 'getOrCreate create']]),
  SparkSession: classOf(
    FRAME,
    [
      [SESSION, 'newSession'],
      [NONE, 'stop addTag removeTag clearTags'],
      [containerOf('set', STR), 'getTags'],
      [listOf(STR), 'interruptAll interruptTag interruptOperation'],
    ],
    [
      [CONTEXT, 'sparkContext'],
      [READER, 'read'],
      [objectOf('RuntimeConfig'), 'conf'],
      [objectOf('Catalog'), 'catalog'],
      [objectOf('UDFRegistration'), 'udf'],
      [objectOf('TableValuedFunction'), 'tvf'],
      [STR, 'version'],
    ],
  ),
  RuntimeConfig: classOf(NONE, [
    [optional(STR), 'get'],
    [BOOL, 'isModifiable'],
  ]),
  UDFRegistration: classOf(UDF),
  UserDefinedFunction: classOf(UDF, [], [[DATA_TYPE, 'returnType']]),
  Catalog: classOf(NONE, [
    [STR, 'currentCatalog currentDatabase getCreateTableString'],
    [BOOL, 'databaseExists tableExists functionExists isCached dropTempView dropGlobalTempView'],
    [listOf(RECORD), 'listCatalogs listDatabases listTables listViews listColumns listPartitions listFunctions'],
    [RECORD, 'getDatabase getTable getFunction'],
    [FRAME, 'createTable createExternalTable'],
    [UNKNOWN, 'getTableProperties'],
  ]),
  StructType: classOf(
    UNKNOWN,
    [...TYPE_METHODS, [STRUCT, 'add toNullable'], [listOf(STR), 'fieldNames']],
    [
      [listOf(FIELD), 'fields'],
      [listOf(STR), 'names'],
    ],
  ),
  StructField: classOf(UNKNOWN, TYPE_METHODS, [
    [STR, 'name'],
    [DATA_TYPE, 'dataType'],
    [BOOL, 'nullable'],
  ]),
  SparkConf: classOf(CONF, [
    [optional(STR), 'get'],
    [BOOL, 'contains'],
    [STR, 'toDebugString'],
    [listOf(tupleOf(STR, STR)), 'getAll'],
  ]),
  SparkContext: classOf(
    UNKNOWN,
    [
      [rddOf(STR), 'textFile'],
      [rddOf(INT), 'range'],
      [rddOf(UNKNOWN), 'emptyRDD pickleFile'],
      [rddOf(tupleOf(STR, STR)), 'wholeTextFiles'],
      [rddOf(tupleOf(STR, BYTES)), 'binaryFiles'],
      [rddOf(BYTES), 'binaryRecords'],
      [CONF, 'getConf'],
      [NONE, 'stop setLogLevel setCheckpointDir addFile'],
    ],
    [
      [INT, 'defaultParallelism defaultMinPartitions startTime'],
      [STR, 'master appName applicationId version'],
      [listOf(STR), 'listFiles listArchives'],
    ],
  ),
  StatCounter: classOf(FLOAT, [
    [INT, 'count'],
    [dictOf(STR, UNKNOWN), 'asDict'],
  ]),
  Timedelta: classOf(FLOAT, [], [[INT, 'days seconds microseconds']]),
  Random: classOf(NONE, [
    [FLOAT, 'random uniform'],
    [INT, 'randint randrange'],
  ]),
  Pattern: classOf(UNKNOWN, [
    [optional(objectOf('Match')), 'search match fullmatch'],
    [listOf(objectOf('Match')), 'finditer'],
    [listOf(UNKNOWN), 'findall'],
    [listOf(STR), 'split'],
    [STR, 'sub'],
  ]),
  Match: classOf(STR, [
    [containerOf('items', STR), 'groups'],
    [dictOf(STR, STR), 'groupdict'],
    [INT, 'start end'],
    [tupleOf(INT, INT), 'span'],
  ]),
  ArgumentParser: classOf(NONE, [
    [UNKNOWN, 'parse_args'],
    [tupleOf(UNKNOWN, listOf(STR)), 'parse_known_args'],
  ]),
  Logger: classOf(NONE, [], [[listOf(objectOf('StreamHandler')), 'handlers']]),
  Path: classOf(
    PATH,
    [
      [BOOL, 'exists is_dir is_file'],
      [STR, 'read_text as_posix'],
      [NONE, 'mkdir write_text'],
      [listOf(PATH), 'iterdir glob'],
    ],
    [
      [STR, 'name stem suffix'],
      [PATH, 'parent'],
    ],
  ),
  PythonType: classOf(UNKNOWN, [], [[STR, '__name__']]),
  NamedTuple: classOf(ROW, [], [[containerOf('items', STR), '_fields']]),
  TextFile: classOf(NONE, [
    [STR, 'read readline'],
    [listOf(STR), 'readlines'],
    [INT, 'write'],
  ]),
  BinaryFile: classOf(NONE, [
    [BYTES, 'read readline'],
    [INT, 'write'],
  ]),
}

export function classTypes(name: string): ClassTypes {
  if (Object.hasOwn(CLASSES, name)) return CLASSES[name]
  return name.endsWith('Type') ? ANY_DATA_TYPE : classOf(UNKNOWN)
}
