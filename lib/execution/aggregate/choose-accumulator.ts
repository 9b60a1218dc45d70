import { isNumeric } from '../../data/types/data-types'
import { storageOf } from '../../data/vectors/vector'
import { type Accumulator, GenericAccumulator, type PlainAggregate } from './accumulator'
import { CountAccumulator } from './count-accumulator'
import { ExtremeAccumulator } from './extremes'
import { PickAccumulator } from './picked'
import { TotalAccumulator } from './totals'

const WIDE_OR_VARIABLE = new Set(['int128', 'bytes', 'list', 'struct'])

/** A fresh accumulator: on typed arrays for the commonest aggregates, else the plain one. */
export function newAccumulator(plain: PlainAggregate): Accumulator {
  const { name, args, type } = plain.call
  if (name === 'count') return new CountAccumulator()
  if ((name === 'sum' || name === 'avg') && isNumeric(args[0].type)) return new TotalAccumulator(plain)
  if ((name === 'min' || name === 'max') && !WIDE_OR_VARIABLE.has(storageOf(type))) {
    return new ExtremeAccumulator(type, name === 'max')
  }
  if (name === 'first' || name === 'any_value' || name === 'last')
    return new PickAccumulator(type, name === 'last' ? name : 'first', plain.call.bound === true)
  return new GenericAccumulator(plain)
}
