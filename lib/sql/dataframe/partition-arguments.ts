/** The arguments of `repartition`, its kin and `hint`. */
import { PySparkTypeError, PySparkValueError } from '../../data/errors/exceptions'
import { typeNameOf } from '../../data/js/repr'
import { asSortOrder, call } from '../../plan/unresolved-builders'
import type { Hint, UnresolvedRepartition } from '../../plan/unresolved-plan'
import { Column, columnExpr, valueExpr, type ColumnOrName } from '../column/column'
import {
  cannotBeEmpty,
  expectInteger,
  expectString,
  flatten,
  illegalArgument,
  keywords,
  type Varargs,
} from '../facade-arguments'

export type PartitionCount = number | ColumnOrName | readonly ColumnOrName[] | { readonly numPartitions: number }
export type HintParameter = string | number | Column | readonly (string | number)[]
type Placement = Pick<UnresolvedRepartition, 'keys' | 'numPartitions'>

export function byHash(numPartitions: PartitionCount, cols: Varargs<ColumnOrName>): Placement {
  const { keys, ...count } = partitioningOf('repartition', numPartitions, cols)
  if (keys.some(({ kind }) => kind === 'SortOrder')) {
    throw illegalArgument('repartition() takes no sort order. To partition by order, use repartitionByRange().')
  }
  return { keys, ...count }
}

export function byRange(numPartitions: PartitionCount, cols: Varargs<ColumnOrName>): Placement {
  const { keys, ...count } = partitioningOf('repartitionByRange', numPartitions, cols)
  if (keys.length === 0) throw cannotBeEmpty('column to partition by')
  return { keys: keys.map(asSortOrder), ...count }
}

export function byId(numPartitions: number, partitionIdCol: ColumnOrName): Placement {
  if (expectInteger('numPartitions', numPartitions) <= 0) {
    throw new PySparkValueError('VALUE_NOT_POSITIVE', `numPartitions must be positive, not ${numPartitions}.`)
  }
  const keys = [call('direct_shuffle_partition_id', columnExpr(partitionIdCol))]
  return { keys, numPartitions }
}

function partitioningOf(method: string, first: PartitionCount, rest: Varargs<ColumnOrName>): Placement {
  const { numPartitions } = keywords<{ numPartitions: number | ColumnOrName }>(method, { numPartitions: first })
  if (typeof numPartitions !== 'number') return { keys: flatten<unknown>([numPartitions, ...rest]).map(columnExpr) }
  return { keys: flatten(rest).map(columnExpr), numPartitions: partitionCount(numPartitions) }
}

export function partitionCount(value: unknown): number {
  const count = expectInteger('numPartitions', value)
  if (count <= 0 || count >= 2 ** 31) throw illegalArgument(`numPartitions must be a positive int, not ${count}.`)
  return count
}

export function hintOf(name: string, parameters: readonly HintParameter[]): Pick<Hint, 'name' | 'parameters'> {
  const values: readonly unknown[] = parameters.length === 1 ? parameters.flat() : parameters
  const odd = values.flat().findIndex((p) => typeof p !== 'string' && typeof p !== 'number' && !(p instanceof Column))
  if (odd >= 0) {
    const message = `A hint takes strings, numbers and Columns, not ${typeNameOf(values.flat()[odd])}.`
    throw new PySparkTypeError('DISALLOWED_TYPE_FOR_CONTAINER', message)
  }
  return { name: expectString('name', name), parameters: values.map(valueExpr) }
}
