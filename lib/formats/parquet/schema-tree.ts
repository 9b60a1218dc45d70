import { CorruptData } from '../../storage/read-errors'
import { CONVERTED_TYPES, Physical, Repetition, type LogicalType, type SchemaElement } from './parquet-metadata'

/** A field of a file's schema. */
export interface SchemaNode {
  readonly element: SchemaElement
  /** The annotation, whichever way the file gives it. */
  readonly logical: LogicalType
  readonly path: readonly string[]
  readonly children: readonly SchemaNode[]
  /** The definition level from which it is present. */
  readonly definition: number
  /** How many repeated fields it is in, itself included. */
  readonly repetition: number
  /** A leaf's position among the column chunks; -1 for a group. */
  readonly column: number
}

const MAX_NESTING = 200

/** The footer lists the schema depth first. */
export function schemaTreeOf(elements: readonly SchemaElement[]): { root: SchemaNode; leaves: SchemaNode[] } {
  const leaves: SchemaNode[] = []
  let next = 0

  function nodeUnder(parent?: SchemaNode): SchemaNode {
    const element = elements[next++]
    if (element?.name === undefined) throw new CorruptData('its schema ends early')
    const path = parent ? [...parent.path, element.name] : []
    if (path.length > MAX_NESTING) throw new CorruptData(`its schema nests more than ${MAX_NESTING} deep`)
    const isLeaf = parent !== undefined && !element.numChildren
    if (isLeaf) checkLeaf(element)
    const children: SchemaNode[] = []
    const node = {
      element,
      logical: logicalTypeOf(element),
      path,
      children,
      definition: parent ? parent.definition + (element.repetition ? 1 : 0) : 0,
      repetition: parent ? parent.repetition + (element.repetition === Repetition.REPEATED ? 1 : 0) : 0,
      column: isLeaf ? leaves.length : -1,
    }
    if (isLeaf) leaves.push(node)
    else if (!(element.numChildren! >= 0)) throw new CorruptData('its schema has a group without fields')
    while (children.length < (element.numChildren ?? 0)) children.push(nodeUnder(node))
    return node
  }

  return { root: nodeUnder(), leaves }
}

function checkLeaf({ name, type, typeLength = 0 }: SchemaElement): void {
  const isFixed = type === Physical.FIXED_LEN_BYTE_ARRAY
  if (isFixed ? typeLength > 0 : type !== undefined && type >= 0 && type <= Physical.BYTE_ARRAY) return
  throw new CorruptData(`its schema gives the column ${name} no valid type`)
}

function logicalTypeOf({ logicalType, convertedType, precision = 0, scale = 0 }: SchemaElement): LogicalType {
  if (logicalType && Object.keys(logicalType).length > 0) return logicalType
  const name = CONVERTED_TYPES[convertedType ?? -1] as (typeof CONVERTED_TYPES)[number] | undefined
  const [kind, detail] = name?.split('_') ?? []
  switch (kind) {
    case undefined:
    case 'INTERVAL':
      return {}
    case 'UTF8':
      return { STRING: {} }
    case 'DECIMAL':
      return { DECIMAL: { precision, scale } }
    case 'INT':
    case 'UINT':
      return { INTEGER: { bitWidth: Number(detail), isSigned: kind === 'INT' } }
    case 'TIME':
    case 'TIMESTAMP':
      return { [kind]: { isAdjustedToUTC: true, unit: { [detail]: {} } } }
    default:
      return { [kind]: {} }
  }
}

/** What a node is to a reader, once Parquet's several ways of writing lists and maps are told apart. */
export type Shape =
  | { readonly kind: 'leaf' | 'struct' }
  | { readonly kind: 'array' | 'map'; readonly repeated: SchemaNode; readonly items: readonly SchemaNode[] }

/** `asItem` says that the node's own repetition has been accounted for: it is an element of the list that it makes. */
export function shapeOf(node: SchemaNode, asItem: boolean): Shape {
  if (isRepeated(node) && !asItem) return { kind: 'array', repeated: node, items: [node] }
  if (node.column >= 0) return { kind: 'leaf' }
  const [repeated] = node.children
  if (node.children.length !== 1 || !isRepeated(repeated)) return { kind: 'struct' }
  if (node.logical.MAP && repeated.children.length === 2) return { kind: 'map', repeated, items: repeated.children }
  if (!node.logical.LIST && !node.logical.MAP) return { kind: 'struct' }
  // Before the three-level form was agreed on, the repeated field was itself the element.
  const { name } = repeated.element
  const isElement = repeated.children.length !== 1 || name === 'array' || name === `${node.element.name}_tuple`
  return { kind: 'array', repeated, items: isElement ? [repeated] : repeated.children }
}

function isRepeated({ element }: SchemaNode): boolean {
  return element.repetition === Repetition.REPEATED
}

export function physicalName({ element }: SchemaNode): string {
  return Object.keys(Physical)[element.type ?? -1] ?? 'a group'
}
