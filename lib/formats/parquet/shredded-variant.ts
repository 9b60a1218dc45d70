/**
 * A shredded variant keeps its common parts in typed columns, as Spark writes by default. Each part is a group of
 * `typed_value`, for what has the expected type, and `value`, for the rest in the variant encoding.
 */
import { VARIANT, simpleString, type DataType, type StructType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { decodeVariant } from '../../data/variant/decode-variant'
import { encodeVariant } from '../../data/variant/encode-variant'
import { VARIANT_NULL, type VariantTree } from '../../data/variant/variant-layout'
import { readerOf, type Vector } from '../../data/vectors/vector'
import { vectorOf } from '../../data/vectors/vector-from-values'
import { treeBuilder } from '../../semantics/casts/variant-casts'
import { fitsVariant } from '../../semantics/type-rules/cast-rules'
import { CorruptData } from '../../storage/read-errors'

/** `undefined` for a key that the object lacks. */
type Rebuild = (stored: Value, metadata: Uint8Array) => VariantTree | undefined

/** Turns vectors of the `stored` struct into variants. */
export function variantRebuilder(stored: StructType): (groups: Vector) => Vector {
  const metadataAt = stored.fields.findIndex(({ name }) => name === 'metadata')
  const rebuild = groupRebuilder(stored)
  const variantOf = (group: Value): Value => {
    if (group === null) return null
    const metadata = (group as Value[])[metadataAt]
    if (!(metadata instanceof Uint8Array)) throw new CorruptData('a shredded variant has no metadata')
    return encodeVariant(rebuild(group, metadata) ?? VARIANT_NULL)
  }
  return (groups) => {
    const read = readerOf(groups)
    return vectorOf(
      VARIANT,
      Array.from({ length: groups.length }, (_, row) => variantOf(read(row))),
    )
  }
}

function groupRebuilder(group: DataType): Rebuild {
  const fields = group.kind === 'struct' ? group.fields : []
  const [valueAt, typedAt] = ['value', 'typed_value'].map((name) => fields.findIndex((field) => field.name === name))
  if (valueAt < 0 ? typedAt < 0 : fields[valueAt].type.kind !== 'binary') {
    throw new CorruptData('a part of a shredded variant is not a group of value and typed_value')
  }
  const rebuildTyped = typedAt < 0 ? undefined : typedRebuilder(fields[typedAt].type)
  return (stored, metadata) => {
    const [value, typed] = [valueAt, typedAt].map((at) => (stored as Value[] | null)?.[at] ?? null)
    const rest = value === null ? undefined : decodeVariant([value as Uint8Array, metadata])
    const known = typed === null ? undefined : rebuildTyped!(typed, metadata)
    return known instanceof Map && rest instanceof Map ? new Map([...known, ...rest]) : (known ?? rest)
  }
}

function typedRebuilder(type: DataType): Rebuild {
  if (type.kind === 'array') {
    const rebuild = groupRebuilder(type.element)
    return (items, metadata) => (items as Value[]).map((item) => rebuild(item, metadata) ?? VARIANT_NULL)
  }
  if (type.kind !== 'struct') {
    if (!fitsVariant(type, false)) throw new CorruptData(`a shredded variant has a column of ${simpleString(type)}`)
    return treeBuilder(type)
  }
  const rebuilders = type.fields.map((field) => groupRebuilder(field.type))
  return (groups, metadata) => {
    const members = new Map<string, VariantTree>()
    type.fields.forEach(({ name }, i) => {
      const member = rebuilders[i]((groups as Value[])[i], metadata)
      if (member) members.set(name, member)
    })
    return members
  }
}
