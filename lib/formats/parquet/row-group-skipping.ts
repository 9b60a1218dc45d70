import { isFloating, type DataType } from '../../data/types/data-types'
import { valuesOf } from '../../data/vectors/vector'
import { Bytes } from '../../host/index'
import { compareBytes, comparatorOf } from '../../semantics/ordering/comparators'
import { UNKNOWN, mayMatch, type Summary } from '../column-bounds'
import type { ColumnFilter, ColumnTest } from '../column-filters'
import { childFinder, type FileContext } from './assemble-nested'
import { decodePlain } from './decode-values'
import { Physical, type RowGroup, type Statistics } from './parquet-metadata'
import { rawBytes, wordsPerValue } from './raw-values'
import type { SchemaNode } from './schema-tree'

/** Gives false for a row group only if its statistics prove that no row of it passes all the filters. */
export function rowGroupTest(
  filters: readonly ColumnFilter[],
  root: SchemaNode,
  file: FileContext,
): (group: RowGroup) => boolean {
  const find = childFinder(root, file.key)

  function summaryOf({ column, type }: ColumnTest, group: RowGroup): Summary {
    const node = find(column)
    if (!node) return { mayHaveNulls: true, mayHaveValues: false }
    const statistics = node.column >= 0 && node.repetition === 0 && group.columns[node.column].metaData.statistics
    if (!statistics) return UNKNOWN
    const { nullCount } = statistics
    return {
      mayHaveNulls: nullCount !== 0,
      mayHaveValues: nullCount !== group.numRows,
      locate: locator(statistics, node, type, file),
    }
  }

  return (group) => mayMatch(filters, (test) => summaryOf(test, group))
}

function locator(statistics: Statistics, node: SchemaNode, type: DataType, file: FileContext): Summary['locate'] {
  const { element, logical } = node
  const unsigned = logical.INTEGER?.isSigned === false
  const width = wordsPerValue(element.type!)
  const trustsOld = width > 0 && !unsigned
  const bounds = [
    statistics.minValue ?? (trustsOld && statistics.min),
    statistics.maxValue ?? (trustsOld && statistics.max),
  ]
  const [least, greatest] = bounds
  if (!least || !greatest || element.type === Physical.INT96) return undefined
  if (type.kind === 'string' || type.kind === 'binary') {
    if (width > 0 || logical.DECIMAL || logical.FLOAT16) return undefined
    // A bound may be cut inside a character, so it is compared as bytes.
    return (value) => {
      const bytes = typeof value === 'string' ? Bytes.from(value) : (value as Uint8Array)
      return [compareBytes(bytes, least), compareBytes(bytes, greatest)]
    }
  }
  const convert = file.converterOf(node, type)
  const size = element.type === Physical.BOOLEAN ? 1 : 4 * width
  // Read as a narrower or a signed type, values wrap, and so lose their order.
  const bits = logical.INTEGER ? logical.INTEGER.bitWidth + Number(unsigned) : 8 * size
  const wraps = bits > (INTEGER_BITS[type.kind] ?? Infinity)
  if (!convert || wraps || (width > 0 && (least.length !== size || greatest.length !== size))) return undefined
  const [low, high] = [least, greatest].map((bytes) => {
    const raw = width > 0 ? decodePlain(bytes, 1, element) : rawBytes(Int32Array.of(0, bytes.length), bytes)
    return valuesOf(convert(raw))[0]
  })
  if (low === null || Number.isNaN(low)) return undefined
  const compare = comparatorOf(type)
  // Statistics leave out NaN, which SQL puts above everything.
  return (value) => [compare(value, low), compare(value, isFloating(type) ? NaN : high)]
}

const INTEGER_BITS: Partial<Record<DataType['kind'], number>> = { byte: 8, short: 16, int: 32, long: 64 }
