/** Matches a query's columns with a file's schema, and puts lists, maps and structs together from their leaves' levels. */
import { BINARY, NULL, field, simpleString, type DataType, type Field } from '../../data/types/data-types'
import { allValid, childTypes, setNull, type Vector } from '../../data/vectors/vector'
import { takeVector } from '../../data/vectors/vector-kernels'
import { CorruptData, failedRead } from '../../storage/read-errors'
import { finderByName, type NameKey } from '../column-names'
import { constantVector } from '../constant-vector'
import type { Converter } from './convert-values'
import type { LeafColumn, Page } from './page-reader'
import { structOf } from './read-schema'
import { physicalName, shapeOf, type SchemaNode } from './schema-tree'
import { variantRebuilder } from './shredded-variant'

/** Makes a vector of `length` slots from the next rows of every leaf. */
export type Assembler = (pages: readonly Page[], length: number) => Vector

export interface FileContext {
  readonly path: string
  readonly key: NameKey
  converterOf(node: SchemaNode, type: DataType): Converter | undefined
}

/** The innermost list around a node. A level makes a slot of the node if it starts an element of that list. */
type Scope = Pick<SchemaNode, 'definition' | 'repetition'>

const ROW: Scope = { definition: 0, repetition: 0 }
const VARIANT_FIELDS = [field('value', BINARY), field('metadata', BINARY)]

export class Projection {
  /** The leaves that must be read. Assemblers take their pages in this order. */
  readonly leaves: LeafColumn[] = []
  readonly columns: readonly Assembler[]
  /** A variant's keys differ by case, whatever the settings say of column names. */
  #inVariant = false

  constructor(
    root: SchemaNode,
    fields: readonly Field[],
    private readonly file: FileContext,
  ) {
    this.columns = this.#fields(root, fields, ROW)
  }

  /** A field that the file lacks is null. */
  #fields(group: SchemaNode, fields: readonly Field[], scope: Scope): Assembler[] {
    const find = childFinder(group, this.#inVariant ? (name) => name : this.file.key)
    return fields.map(({ name, type }) => {
      const node = find(name)
      if (node) return this.#node(node, type, scope, false)
      const nulls = constantVector(type, null)
      return (_, length) => nulls(length)
    })
  }

  #node(node: SchemaNode, type: DataType, scope: Scope, asItem: boolean): Assembler {
    const shape = shapeOf(node, asItem)
    if (shape.kind === 'leaf') return this.#leaf(node, type, scope)
    const first = this.leaves.length
    if ('items' in shape && shape.kind === type.kind) {
      const { repeated, items } = shape
      const children = childTypes(type).map((child, i) => this.#node(items[i], child, repeated, items[i] === repeated))
      return (pages, length) => assembleList(type, pages, pages[first], length, scope, repeated, children)
    }
    if (shape.kind !== 'struct' || (type.kind !== 'struct' && type.kind !== 'variant')) this.#mismatch(node, type)
    if (type.kind === 'variant' && node.children.some(({ element }) => element.name === 'typed_value')) {
      return this.#shredded(node, scope, asItem)
    }
    const children = this.#fields(node, type.kind === 'struct' ? type.fields : VARIANT_FIELDS, scope)
    // Even with none of its fields wanted, some leaf must tell where the struct is null.
    if (this.leaves.length === first) this.#leaf(firstLeaf(node), NULL, scope)
    return (pages, length) => ({
      kind: 'struct',
      type,
      length,
      validity: validityOf(pages[first], slotsOf(pages[first], scope, length), node.definition),
      children: children.map((child) => child(pages, length)),
    })
  }

  #shredded(node: SchemaNode, scope: Scope, asItem: boolean): Assembler {
    const stored = structOf(node, {})
    const rebuild = variantRebuilder(stored)
    this.#inVariant = true
    const groups = this.#node(node, stored, scope, asItem)
    this.#inVariant = false
    return (pages, length) => rebuild(groups(pages, length))
  }

  #leaf(node: SchemaNode, type: DataType, scope: Scope): Assembler {
    const convert = this.file.converterOf(node, type) ?? this.#mismatch(node, type)
    const keepsLevels = node.path.length > 1 || node.repetition > 0
    const index = this.leaves.push({ node, type, convert, keepsLevels }) - 1
    return (pages, length) => {
      const page = pages[index]
      return page.values.length === length ? page.values : takeVector(page.values, slotsOf(page, scope, length))
    }
  }

  #mismatch(node: SchemaNode, type: DataType): never {
    const annotation = Object.keys(node.logical).join()
    const stored = `${physicalName(node)}${annotation && ` (${annotation})`}`
    const problem = `the column ${node.path.join('.')} is stored as ${stored}, which cannot be read as ${simpleString(type)}.`
    throw failedRead(node.column < 0 ? 'NO_HINT' : 'PARQUET_COLUMN_DATA_TYPE_MISMATCH', this.file.path, problem)
  }
}

export function childFinder(group: SchemaNode, key: NameKey): (name: string) => SchemaNode | undefined {
  return finderByName(group.children, ({ element }) => element.name, key)
}

function firstLeaf(node: SchemaNode): SchemaNode {
  return node.column >= 0 ? node : firstLeaf(node.children[0])
}

/** The levels that each start one of the `length` slots in `scope`. */
function slotsOf({ definitions, repetitions }: Page, scope: Scope, length: number): Int32Array {
  const slots = new Int32Array(length)
  let count = 0
  for (let i = 0; i < definitions!.length; i++) {
    if (definitions![i] >= scope.definition && repetitions![i] <= scope.repetition) slots[count++] = i
  }
  if (count !== length) throw new CorruptData('the fields of a nested column disagree on its shape')
  return slots
}

function validityOf({ definitions }: Page, slots: Int32Array, defined: number): Uint8Array | null {
  let validity: Uint8Array | null = null
  for (let i = 0; i < slots.length; i++) {
    if (definitions![slots[i]] < defined) setNull((validity ??= allValid(slots.length)), i)
  }
  return validity
}

function assembleList(
  type: DataType,
  pages: readonly Page[],
  levels: Page,
  length: number,
  scope: Scope,
  repeated: SchemaNode,
  children: readonly Assembler[],
): Vector {
  const slots = slotsOf(levels, scope, length)
  const definitions = levels.definitions!
  const repetitions = levels.repetitions!
  const offsets = new Int32Array(length + 1)
  let elements = 0
  for (let slot = 0, i = 0; slot < length; offsets[++slot] = elements) {
    const end = slot + 1 < length ? slots[slot + 1] : definitions.length
    for (; i < end; i++) if (definitions[i] >= repeated.definition && repetitions[i] <= repeated.repetition) elements++
  }
  const validity = validityOf(levels, slots, repeated.definition - 1)
  return { kind: 'list', type, length, validity, offsets, children: children.map((child) => child(pages, elements)) }
}
