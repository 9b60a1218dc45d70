import { encodeMessage, type Message } from '../../data/bytes/protobuf'
import { notImplemented } from '../../data/errors/exceptions'
import * as types from '../../data/types/data-types'
import type { DataType } from '../../data/types/data-types'
import { CorruptData } from '../../storage/read-errors'
import { ATTRIBUTE, SPARK_TYPE_ATTRIBUTE, TYPE, TYPE_KINDS, type OrcKind } from './orc-metadata'

/** A node of a file's schema. `id` counts the nodes in pre-order. */
export interface OrcColumn {
  readonly id: number
  readonly kind: OrcKind
  /** Its name in its struct. */
  readonly name: string
  readonly children: readonly OrcColumn[]
  /** Spark's type, for a column that is not nested. */
  readonly leafType?: DataType
  /** Spark wrote it as a nanosecond timestamp, of which only the microseconds can be read. */
  readonly hasNanos?: boolean
}

const MAX_DEPTH = 200
const CHILD_COUNTS: Partial<Record<OrcKind, number>> = { array: 1, map: 2 }

/** The types that Spark stores as integers, by their names. */
const ANNOTATED_TYPES = new Map<string, DataType>(
  [
    types.TIMESTAMP_NTZ,
    ...[0, 1, 2, 3, 4, 5, 6].map((precision) => ({ ...types.TIME, precision })),
    ...spansOf(['year', 'month']).map((span) => ({ ...types.YEAR_MONTH_INTERVAL, ...span })),
    ...spansOf(['day', 'hour', 'minute', 'second']).map((span) => ({ ...types.DAY_TIME_INTERVAL, ...span })),
  ].map((type) => [types.simpleString(type), type]),
)

function spansOf<const Unit>(units: readonly Unit[]): { start: Unit; end: Unit }[] {
  return units.flatMap((start, i) => units.slice(i).map((end) => ({ start, end })))
}

export function kindOf({ kind }: DataType): OrcKind | undefined {
  if (kind === 'year_month_interval') return 'int'
  if (kind === 'timestamp_ntz' || kind === 'day_time_interval' || kind === 'time') return 'long'
  return TYPE_KINDS.find((known) => known === kind)
}

export function columnTreeOf(messages: readonly Message[]): OrcColumn {
  let next = 0
  function column(id: number, name: string, depth: number): OrcColumn {
    if (id !== next++ || id >= messages.length) throw new CorruptData('its schema is not a tree')
    if (depth > MAX_DEPTH) throw new CorruptData(`its schema nests more than ${MAX_DEPTH} deep`)
    const message = messages[id]
    const kind = TYPE_KINDS[message.count(TYPE.kind)] as OrcKind | undefined
    if (kind === undefined) throw new CorruptData(`its column ${name} has an unknown type`)
    const names = message.buffers(TYPE.names).map(String)
    const ids = message.counts(TYPE.children)
    if (kind !== 'union' && ids.length !== (kind === 'struct' ? names.length : (CHILD_COUNTS[kind] ?? 0))) {
      throw new CorruptData(`its column ${name} has the wrong number of parts`)
    }
    const children = ids.map((child, i) => column(child, names[i] ?? name, depth + 1))
    const hasNanos = /^timestamp_[ln]tz\([7-9]\)$/.test(sparkTypeName(message))
    return { id, kind, name, children, leafType: leafTypeOf(kind, message), hasNanos }
  }
  const root = column(0, '', 0)
  if (root.kind !== 'struct') throw new CorruptData('its rows are not structs')
  return root
}

function sparkTypeName(message: Message): string {
  const attribute = message
    .messages(TYPE.attributes)
    .find((one) => String(one.bytes(ATTRIBUTE.key)) === SPARK_TYPE_ATTRIBUTE)
  return String(attribute?.bytes(ATTRIBUTE.value))
}

function leafTypeOf(kind: OrcKind, message: Message): DataType | undefined {
  if (kind === 'array' || kind === 'map' || kind === 'struct' || kind === 'union') return undefined
  if (kind === 'char' || kind === 'varchar') return types.STRING
  if (kind === 'instant') return types.TIMESTAMP
  if (kind === 'decimal') {
    // Hive 0.11 gave its decimals no precision.
    if (!message.has(TYPE.precision)) return types.decimalType(38, 10)
    const [precision, scale] = [message.count(TYPE.precision), message.count(TYPE.scale)]
    if (precision < 1 || precision > 38 || scale > precision) throw new CorruptData('it has an impossible decimal type')
    return types.decimalType(precision, scale)
  }
  const annotated = ANNOTATED_TYPES.get(sparkTypeName(message))
  return annotated && kindOf(annotated) === kind ? annotated : { kind }
}

export function typeOf({ kind, name, children, leafType, hasNanos }: OrcColumn): DataType {
  if (hasNanos)
    throw notImplemented(`The nanosecond timestamp ${name} in ORC`, 'Give a schema that calls it a timestamp.')
  if (leafType) return leafType
  if (kind === 'array') return types.arrayType(typeOf(children[0]))
  if (kind === 'map') return types.mapType(typeOf(children[0]), typeOf(children[1]))
  if (kind === 'struct') return types.structType(children.map((child) => types.field(child.name, typeOf(child))))
  throw notImplemented(`The union type of the ORC column ${name}`, 'Give a schema that leaves the column out.')
}

/** The footer's list of types, for `type` as column number `id`. */
export function encodeTypes(type: DataType, id = 0): Uint8Array[] {
  const below: Uint8Array[] = []
  const children = types.innerTypes(type).map((inner) => {
    const child = id + 1 + below.length
    for (const message of encodeTypes(inner, child)) below.push(message)
    return child
  })
  const kind = kindOf(type)!
  const attribute = { [ATTRIBUTE.key]: SPARK_TYPE_ATTRIBUTE, [ATTRIBUTE.value]: types.essentialString(type) }
  const own = encodeMessage({
    [TYPE.kind]: TYPE_KINDS.indexOf(kind),
    [TYPE.children]: children,
    ...(type.kind === 'struct' && { [TYPE.names]: type.fields.map(({ name }) => name) }),
    ...(type.kind === 'decimal' && { [TYPE.precision]: type.precision, [TYPE.scale]: type.scale }),
    ...(kind !== type.kind && { [TYPE.attributes]: encodeMessage(attribute) }),
  })
  return [own, ...below]
}
