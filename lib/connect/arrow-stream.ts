import { RecordBatchReader, tableToIPC } from 'apache-arrow'
import { fromRecordBatch, toArrowTable } from '../data/arrow/arrow-tables'
import { structType, type DataType, type StructType } from '../data/types/data-types'
import type { Batch } from '../data/vectors/vector'

/** Fields are matched by position, and Arrow cannot keep two of one name, so they are numbered. */
export function toArrowStream(schema: StructType, batch: Batch): Uint8Array {
  return tableToIPC(toArrowTable(numbered(schema), [batch]), 'stream')
}

/** `schema` says more than the stream does: collations, and the fields of intervals. */
export function fromArrowStream(schema: StructType, bytes: Uint8Array): Batch[] {
  return [...RecordBatchReader.from(bytes)]
    .filter(({ numRows }) => numRows > 0)
    .map((record) => fromRecordBatch(schema, record))
}

function numbered<T extends DataType>(type: T): T
function numbered(type: DataType): DataType {
  if (type.kind === 'array') return { ...type, element: numbered(type.element) }
  if (type.kind === 'map') return { ...type, key: numbered(type.key), value: numbered(type.value) }
  if (type.kind !== 'struct') return type
  return structType(type.fields.map((field, i) => ({ ...field, name: `col_${i}`, type: numbered(field.type) })))
}
