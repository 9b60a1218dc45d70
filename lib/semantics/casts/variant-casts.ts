import type { Settings } from '../../conf/setting'
import { SparkRuntimeException } from '../../data/errors/exceptions'
import { excerpt } from '../../data/errors/excerpt'
import { innerTypes, isNested, simpleString, sqlString, type DataType } from '../../data/types/data-types'
import { rescale } from '../../data/values/decimal-math'
import type { MapValue, Value, VariantValue } from '../../data/values/engine-values'
import { fitsInt64, type Long } from '../../data/values/long'
import { decodeVariant } from '../../data/variant/decode-variant'
import { encodeVariant } from '../../data/variant/encode-variant'
import { VARIANT_NULL, duplicateKey, type VariantTree } from '../../data/variant/variant-layout'
import { UUID, decodeScalar, encodeScalar, normalized } from '../../data/variant/variant-scalars'
import type { CastMode } from '../../plan/expression'
import { sessionZone } from '../time/zones'
import { canCast } from '../type-rules/cast-rules'
import { treeText } from './variant-text'

/** `castFunction`, which itself calls on this file. */
type CastFactory = (from: DataType, to: DataType, mode: CastMode, settings: Settings) => (value: Value) => Value

/** Maps and structs both become objects. */
export function treeBuilder(type: DataType): (value: Value) => VariantTree {
  const parts = innerTypes(type).map(treeBuilder)
  const names = type.kind === 'struct' ? type.fields.map(({ name }) => name) : []
  return (value) => {
    if (value === null) return VARIANT_NULL
    if (type.kind === 'variant') return decodeVariant(value as VariantValue)
    if (type.kind === 'array') return (value as Value[]).map(parts[0])
    if (type.kind === 'struct')
      return objectOf(
        names,
        (value as Value[]).map((member, i) => parts[i](member)),
      )
    if (type.kind === 'map') return objectOf((value as MapValue)[0] as string[], (value as MapValue)[1].map(parts[1]))
    return encodeScalar(type, value)
  }
}

function objectOf(keys: readonly string[], values: readonly VariantTree[]): VariantTree {
  const members = new Map(keys.map((key, i) => [key, values[i]]))
  if (members.size < keys.length) throw duplicateKey(keys.find((key, i) => keys.indexOf(key) < i)!)
  return members
}

export function castToVariant(from: DataType): (value: Value) => VariantValue {
  const build = treeBuilder(from)
  return (value) => encodeVariant(build(value))
}

/** What cannot be cast throws, or with `isTry` is null. ANSI mode makes no difference. */
export function castFromTree(
  to: DataType,
  isTry: boolean,
  settings: Settings,
  casts: CastFactory,
): (tree: VariantTree) => Value {
  if (to.kind === 'variant') return encodeVariant
  const zone = sessionZone(settings)
  const parts = innerTypes(to).map((part) => castFromTree(part, isTry, settings, casts))
  const castScalar = scalarCast(to, settings, casts)

  function convert(tree: VariantTree): Value {
    if (tree instanceof Uint8Array) return isNested(to) ? null : castScalar(tree)
    if (to.kind === 'string') return treeText(tree, zone)
    if (Array.isArray(tree)) return to.kind === 'array' ? tree.map(parts[0]) : null
    if (to.kind === 'map') return [[...tree.keys()], [...tree.values()].map(parts[1])]
    return to.kind === 'struct'
      ? to.fields.map(({ name }, i) => (tree.has(name) ? parts[i](tree.get(name)!) : null))
      : null
  }

  return (tree) => {
    if (isVariantNull(tree)) return null
    const value = convert(tree)
    if (value !== null || isTry) return value
    const message = `The variant ${excerpt(treeText(tree, zone))} cannot be cast to ${sqlString(to)}. try_variant_get gives NULL instead.`
    throw new SparkRuntimeException('INVALID_VARIANT_CAST', message)
  }
}

export function isVariantNull(tree: VariantTree): boolean {
  return tree instanceof Uint8Array && tree[0] === VARIANT_NULL[0]
}

/** Gives null where the cast fails. */
function scalarCast(to: DataType, settings: Settings, casts: CastFactory): (scalar: Uint8Array) => Value {
  const known = new Map<string, (value: Value) => Value>()
  return (scalar) => {
    const { type, value } = normalized(decodeScalar(scalar))
    if (type === UUID && to.kind !== 'string') return null
    if (to.kind === 'timestamp' && (type.kind === 'long' || type.kind === 'decimal')) {
      const micros = rescale(value as Long, type.kind === 'decimal' ? type.scale : 0, 6, 'down')
      return fitsInt64(micros) ? micros : null
    }
    const key = simpleString(type)
    if (!known.has(key)) known.set(key, canCast(type, to, 'ansi') ? casts(type, to, 'try', settings) : () => null)
    return known.get(key)!(value)
  }
}
