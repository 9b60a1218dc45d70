/** What the porter knows of a Python value. It decides operators, method calls, printing and annotations. */
import { imported, runtime } from './output/marks'
import type { ExprOf, StatementOf } from './syntax/ast'

export type FunctionNode = StatementOf<'Def'> | ExprOf<'Lambda'>

type Shape =
  /** `never` is the item of an empty container. A `number` is an int or a float. */
  | { kind: 'unknown' | 'never' | 'none' | 'bool' | 'int' | 'float' | 'number' | 'str' | 'bytes' }
  /** `items` is a tuple whose length is not known. A `range` is an array too. */
  | { kind: 'list' | 'items' | 'range' | 'set' | 'iterator' | 'rdd' | 'broadcast' | 'accumulator'; item: Type }
  | { kind: 'tuple'; items: readonly Type[] }
  | { kind: 'dict'; key: Type; value: Type }
  /** An instance of one of flintframe's classes, or of the runtime's. A pattern may know how many groups it has,
   * and a row that is a named tuple has that `alias`. */
  | { kind: 'object'; name: string; groups?: number; alias?: string }
  | { kind: 'function'; node: FunctionNode }
  | { kind: 'class' | 'instance'; node: StatementOf<'Class'> }
  /** A module or one of its members, by its dotted path. It has no value until it is used. */
  | { kind: 'symbol'; path: string }
  /** Made by code that was not ported, and was reported there. */
  | { kind: 'unported' }

export type Type = Readonly<Shape> & { readonly nullable?: boolean }
type Container = Extract<Shape, { item: Type }>['kind']

export const UNKNOWN: Type = { kind: 'unknown' }
export const NEVER: Type = { kind: 'never' }
export const NONE: Type = { kind: 'none' }
export const BOOL: Type = { kind: 'bool' }
export const INT: Type = { kind: 'int' }
export const FLOAT: Type = { kind: 'float' }
export const NUMBER: Type = { kind: 'number' }
export const STR: Type = { kind: 'str' }
export const BYTES: Type = { kind: 'bytes' }
export const UNPORTED: Type = { kind: 'unported' }

export const containerOf = (kind: Container, item: Type): Type => ({ kind, item })
export const listOf = (item: Type): Type => containerOf('list', item)
export const rddOf = (item: Type): Type => containerOf('rdd', item)
export const tupleOf = (...items: Type[]): Type => ({ kind: 'tuple', items })
export const dictOf = (key: Type, value: Type): Type => ({ kind: 'dict', key, value })
export const objectOf = (name: string): Type => ({ kind: 'object', name })
export const optional = (type: Type): Type => join(type, NONE)
export const present = (type: Type): Type => (type.nullable ? { ...type, nullable: undefined } : type)

export const COLUMN = objectOf('Column')
export const FRAME = objectOf('DataFrame')
export const ROW = objectOf('Row')

export const isObject = (type: Type, name: string): boolean => type.kind === 'object' && type.name === name
export const isNumber = ({ kind }: Type): boolean => kind === 'int' || kind === 'float' || kind === 'number'
export const isUnknown = ({ kind }: Type): boolean => kind === 'unknown' || kind === 'never' || kind === 'unported'
export const isArray = ({ kind }: Type): boolean => ['list', 'items', 'range', 'tuple'].includes(kind)

/** Whether `===`, `Map` and `Set` compare its values as Python does. */
export const isPrimitive = (type: Type): boolean => isNumber(type) || ['str', 'bool', 'none'].includes(type.kind)

/** The narrowest type that holds the values of both. */
export function join(a: Type, b: Type): Type {
  if (a.kind === 'never' || a === b) return b
  if (b.kind === 'never') return a
  if (a.kind === 'none') return b.kind === 'none' || isUnknown(b) ? b : { ...b, nullable: true }
  if (b.kind === 'none') return join(b, a)
  const joined = joinPresent(a, b)
  return (a.nullable || b.nullable) && !isUnknown(joined) ? { ...joined, nullable: true } : joined
}

export function joinAll(types: readonly Type[]): Type {
  return types.reduce(join, NEVER)
}

function joinPresent(a: Type, b: Type): Type {
  if (isNumber(a) && isNumber(b)) return a.kind === b.kind ? a : NUMBER
  if (a.kind === 'tuple' && b.kind === 'tuple' && a.items.length === b.items.length) {
    return tupleOf(...a.items.map((item, i) => join(item, b.items[i])))
  }
  const kinds = [a.kind, b.kind]
  const item = (): Type => join(itemOf(a), itemOf(b))
  if (kinds.every((kind) => kind === 'tuple' || kind === 'items')) return containerOf('items', item())
  if (a.kind !== b.kind) return isArray(a) && isArray(b) ? listOf(item()) : UNKNOWN
  if ('item' in a) return containerOf(a.kind, item())
  if (a.kind === 'dict' && b.kind === 'dict') return dictOf(join(a.key, b.key), join(a.value, b.value))
  if (keyOf(present(a)) === keyOf(present(b))) return a
  if (isObject(a, 'Row') && isObject(b, 'Row')) return ROW
  return [a, b].every((type) => type.kind === 'object' && type.name.endsWith('Type')) ? objectOf('DataType') : UNKNOWN
}

/** Equal for equal types. */
export function keyOf(type: Type): string {
  return JSON.stringify(type, (name, value: unknown) => {
    const node = value as FunctionNode
    return name === 'node' ? `${node.line} ${node.source.length} ${node.source.slice(0, 60)}` : value
  })
}

/** What iterating over a value gives. */
export function itemOf(type: Type): Type {
  if ('item' in type) return type.item
  if (type.kind === 'tuple') return joinAll(type.items)
  if (type.kind === 'dict') return type.key
  if (type.kind === 'str' || isObject(type, 'TextFile')) return STR
  if (type.kind === 'bytes') return INT
  if (type.kind === 'unported') return type
  if (type.kind === 'class') return { kind: 'instance', node: type.node }
  return isObject(type, 'StructType') ? objectOf('StructField') : UNKNOWN
}

/** What stands at one position of a sequence. */
export function itemAt(type: Type, position: number): Type {
  return type.kind === 'tuple' ? (type.items.at(position) ?? UNKNOWN) : itemOf(type)
}

/** Whether the test holds for the type or for any within it. */
export function someType(type: Type, test: (part: Type) => boolean): boolean {
  if (test(type)) return true
  const parts = type.kind === 'tuple' ? type.items : type.kind === 'dict' ? [type.key, type.value] : []
  return ('item' in type ? [type.item] : parts).some((part) => someType(part, test))
}

export const holdsFloat = (type: Type): boolean => someType(type, ({ kind }) => kind === 'float')
export const holdsTuple = (type: Type): boolean => someType(type, ({ kind }) => kind === 'tuple' || kind === 'items')
export const holdsNamedTuple = (type: Type): boolean =>
  someType(type, (part) => isObject(part, 'Row') && 'alias' in part)

function keepsShape(type: Type, common: Type): boolean {
  if (type.kind === 'rdd' || !(holdsFloat(type) || holdsTuple(type))) return true
  if (type.kind === 'tuple')
    return /^(tuple|items)$/.test(common.kind) && type.items.every((item, i) => keepsShape(item, itemAt(common, i)))
  if (type.kind === 'dict')
    return common.kind === 'dict' && keepsShape(type.key, common.key) && keepsShape(type.value, common.value)
  if ('item' in type) return type.kind === common.kind && keepsShape(type.item, itemOf(common))
  return type.kind === common.kind
}

/** Whether the common type of these no longer says which numbers are floats, or which arrays are tuples. */
export function losesShape(types: readonly Type[]): boolean {
  const common = joinAll(types)
  return !types.every((type) => keepsShape(type, common))
}

/** Tells the runtime what JavaScript's values do not: which arrays are tuples and which numbers are floats. */
export function shapeText(type: Type): string {
  if (type.kind === 'tuple') return `(${type.items.map(shapeText).join(', ')})`
  if (type.kind === 'items') return `(${shapeText(type.item)}, ...)`
  if (type.kind === 'dict') return `{${shapeText(type.key)}: ${shapeText(type.value)}}`
  if (type.kind === 'set') return `{${shapeText(type.item)}}`
  if ('item' in type) return `[${shapeText(type.item)}]`
  if (type.kind === 'object' && type.name === 'Row' && type.alias) return `Row.${type.alias}`
  return ['int', 'float', 'str', 'bool'].includes(type.kind) ? type.kind : '_'
}

const EXPORTED_TYPES =
  /^(Column|DataFrame(Reader|Writer)?|Row|Spark(Session|Context|Conf)|GroupedData|WindowSpec|StructField|\w+Type|Decimal|LocalDate|Time|Timedelta|UserDefinedFunction|StorageLevel|Catalog|StatCounter|Observation)$/

/** The type as TypeScript writes it. */
export function typeText(type: Type): string {
  const text = presentText(type)
  return type.nullable ? `${text} | null` : text
}

function presentText(type: Type): string {
  const generic = (name: string, item: Type): string =>
    `${imported('flintframe', name, { isType: true })}<${typeText(item)}>`
  switch (type.kind) {
    case 'none':
      return 'null'
    case 'bool':
      return 'boolean'
    case 'int':
    case 'float':
    case 'number':
      return 'number'
    case 'str':
      return 'string'
    case 'bytes':
      return 'Uint8Array'
    case 'list':
    case 'items':
    case 'range':
      return type.item.nullable ? `(${typeText(type.item)})[]` : `${typeText(type.item)}[]`
    case 'tuple':
      return `[${type.items.map(typeText).join(', ')}]`
    case 'set':
      return `Set<${typeText(type.item)}>`
    case 'iterator':
      return `Iterable<${typeText(type.item)}>`
    case 'dict':
      return `Map<${typeText(type.key)}, ${typeText(type.value)}>`
    case 'rdd':
      return generic('RDD', type.item)
    case 'broadcast':
      return generic('Broadcast', type.item)
    case 'accumulator':
      return generic('Accumulator', type.item)
    case 'object':
      if (type.name === 'Date' || type.name === 'Error') return type.name
      return EXPORTED_TYPES.test(type.name) ? imported('flintframe', type.name, { isType: true }) : runtime('Value')
    case 'instance':
      return type.node.name
    case 'function':
      return runtime('Callable')
    default:
      return runtime('Value')
  }
}
