import { PySparkValueError } from '../../data/errors/exceptions'
import { hasNullType, inferRowType, inferSchema, mergeTypes } from '../../data/js/infer-js-types'
import { type DataType, type StructType, containsType } from '../../data/types/data-types'
import type { RddRows } from '../../execution/user-code/rdd-scan'
import type { RddData } from '../../plan/unresolved-plan'
import type { RDD } from '../../rdd/rdd'
import { expectNumber } from '../facade-arguments'
import { type SchemaRequest, schemaOfType, withNames } from './local-data'

/** How many rows are looked at when the first does not settle the types. */
const INFERENCE_ROWS = 1000
/** From this ratio on, PySpark reads every row. */
const WHOLE_SAMPLE = 0.99

export function planOfRdd(
  elements: RDD<unknown>,
  { names, type }: SchemaRequest,
  { verify, samplingRatio }: { readonly verify: boolean; readonly samplingRatio: number | undefined },
): RddData {
  const rdd = type && type.kind !== 'struct' ? elements.map((value) => [value]) : elements
  const schema = type
    ? schemaOfType(type)
    : samplingRatio === undefined
      ? inferFromHead(rdd, names)
      : inferFromSample(rdd, names, samplingRatio)
  const rows: RddRows = { rdd, schema, verify }
  return {
    kind: 'RddData',
    schema: withNames(schema, names),
    source: { numPartitions: rdd.getNumPartitions(), rdd: rows },
  }
}

/** PySpark trusts the first row unless it holds a null. A whole number is as unsure here, since it may be a double. */
function inferFromHead(rdd: RDD<unknown>, names: readonly string[] | undefined): StructType {
  const first = rdd.take(1)
  const isUnsure = (type: DataType): boolean => type.kind === 'null' || type.kind === 'long'
  const needsMore = first.length > 0 && containsType(inferRowType(first[0], names), isUnsure)
  return inferSchema(needsMore ? rdd.take(INFERENCE_ROWS) : first, names)
}

function inferFromSample(rdd: RDD<unknown>, names: readonly string[] | undefined, ratio: number): StructType {
  const sample = expectNumber('samplingRatio', ratio) < WHOLE_SAMPLE ? rdd.sample(false, ratio) : rdd
  const schema = sample.map((row): DataType => inferRowType(row, names)).reduce((a, b) => mergeTypes(a, b))
  if (!hasNullType(schema)) return schema as StructType
  throw new PySparkValueError('CANNOT_DETERMINE_TYPE', 'A column holds only nulls in the sample. Give a schema.')
}
