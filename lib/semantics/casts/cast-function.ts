import type { Settings } from '../../conf/setting'
import { internalError, SparkRuntimeException } from '../../data/errors/exceptions'
import { type DataType, innerTypes, isNested, isNumeric, sameType, sqlString } from '../../data/types/data-types'
import type { MapValue, Value, VariantValue } from '../../data/values/engine-values'
import type { Long } from '../../data/values/long'
import { decodeVariant } from '../../data/variant/decode-variant'
import type { CastMode } from '../../plan/expression'
import { isTemporal } from '../type-rules/cast-rules'
import { bitWidth } from '../type-rules/integers'
import { type Convert, failWith, malformedText } from './cast-failures'
import { castToNumber } from './cast-to-number'
import { castText } from './cast-to-text'
import { parseBoolean } from './parse-scalars'
import { temporalCast } from './temporal-casts'
import { castFromTree, castToVariant } from './variant-casts'

export { canCast } from '../type-rules/cast-rules'

type CastFunction = (value: Value) => Value

const ENCODER = new TextEncoder()

/** The cast of one value, null included, for a pair of types that `canCast` allows. */
export function castFunction(from: DataType, to: DataType, mode: CastMode, settings: Settings): CastFunction {
  if (from.kind === 'null' || sameType(from, to)) return (value) => value
  const convert = converterOf(from, to, mode, settings) as CastFunction
  return (value) => (value === null ? null : convert(value))
}

function converterOf(from: DataType, to: DataType, mode: CastMode, settings: Settings): Convert {
  if (to.kind === 'variant') return castToVariant(from)
  if (from.kind === 'variant') {
    const cast = castFromTree(to, mode === 'try', settings, castFunction)
    return (variant: VariantValue) => cast(decodeVariant(variant))
  }
  if (to.kind === 'string') return castText(from, mode, settings)
  if (isTemporal(from) || isTemporal(to)) return temporalCast(from, to, mode, settings) as Convert
  if (isNumeric(to)) return castToNumber(from, to, mode)
  if (isNested(to)) return castParts(from, to, mode, settings)
  if (to.kind === 'boolean') return toBoolean(from, to, mode)
  if (to.kind === 'binary') return toBinary(from)
  throw internalError(`There is no cast from ${sqlString(from)} to ${sqlString(to)}.`)
}

function toBoolean(from: DataType, to: DataType, mode: CastMode): Convert {
  if (from.kind !== 'string') return (value: Long) => value !== 0
  const fail = failWith(mode, (text: string) => malformedText(text, to, SparkRuntimeException))
  return (text: string) => parseBoolean(text) ?? fail(text)
}

function toBinary(from: DataType): Convert {
  if (from.kind === 'string') return (text: string) => ENCODER.encode(text)
  return (value: Long) => {
    const bytes = new Uint8Array(8)
    new DataView(bytes.buffer).setBigInt64(0, BigInt(value))
    return bytes.slice(8 - bitWidth(from) / 8)
  }
}

function castParts(from: DataType, to: DataType, mode: CastMode, settings: Settings): Convert {
  const targets = innerTypes(to)
  const casts = innerTypes(from).map((part, i) => castFunction(part, targets[i], mode, settings))
  if (to.kind === 'array') return (items: Value[]) => items.map(casts[0])
  if (to.kind === 'map') return ([keys, values]: MapValue) => [keys.map(casts[0]), values.map(casts[1])]
  return (fields: Value[]) => casts.map((cast, i) => cast(fields[i]))
}
