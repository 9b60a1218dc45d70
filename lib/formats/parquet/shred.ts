/** Takes a column apart into its leaves' values and levels. */
import { internalError } from '../../data/errors/exceptions'
import { isValid, type Vector } from '../../data/vectors/vector'
import { takeVector } from '../../data/vectors/vector-kernels'
import { Repetition } from './parquet-metadata'
import type { SchemaNode } from './schema-tree'

export interface ShreddedLeaf {
  /** Without the nulls. */
  readonly values: Vector
  /** Absent when every level is the leaf's highest. */
  readonly definitions?: Int32Array
  readonly repetitions?: Int32Array
}

/** The levels so far. `rows` says which row of the current vector each stands for, or -1 if its path has ended. */
interface Levels {
  readonly rows: Int32Array
  readonly definitions: Int32Array
  readonly repetitions: Int32Array
}

/** `node` is what `schemaElementsOf` made of the vector's type. The leaves come in the schema's order. */
export function shred(vector: Vector, node: SchemaNode): ShreddedLeaf[] {
  if (node.column >= 0 && vector.validity === null && vector.type.kind !== 'null') return [{ values: vector }]
  const { length } = vector
  const rows = new Int32Array(length)
  for (let row = 0; row < length; row++) rows[row] = row
  return shredNode(vector, node, { rows, definitions: new Int32Array(length), repetitions: new Int32Array(length) })
}

function shredNode(vector: Vector, node: SchemaNode, outer: Levels): ShreddedLeaf[] {
  const levels = enter(vector, node, outer)
  if (vector.kind === 'struct') return vector.children.flatMap((child, i) => shredNode(child, node.children[i], levels))
  if (vector.kind === 'list') {
    const [repeated] = node.children
    const elements = enterList(vector.offsets, repeated, levels)
    return vector.children.flatMap((child, i) => shredNode(child, repeated.children[i], elements))
  }
  const { rows, definitions, repetitions } = levels
  const present = new Int32Array(rows.length)
  let count = 0
  for (let i = 0; i < rows.length; i++) if (rows[i] >= 0) present[count++] = rows[i]
  return [{ values: takeVector({ ...vector, validity: null }, present.subarray(0, count)), definitions, repetitions }]
}

/** Ends the paths that meet a null, and raises the others to the node's level. */
function enter({ validity, type }: Vector, node: SchemaNode, outer: Levels): Levels {
  const rows = outer.rows.slice()
  const definitions = outer.definitions.slice()
  const isVoid = type.kind === 'null'
  for (let i = 0; i < rows.length; i++) {
    if (rows[i] < 0) continue
    if (!isVoid && isValid(validity, rows[i])) definitions[i] = node.definition
    else if (node.element.repetition === Repetition.OPTIONAL) rows[i] = -1
    else throw internalError(`The column ${node.path.join('.')} holds a null, which its type rules out.`)
  }
  return { rows, definitions, repetitions: outer.repetitions }
}

/** One level for each element, and one for each list that is empty or not there. */
function enterList(offsets: Int32Array, repeated: SchemaNode, outer: Levels): Levels {
  const sizeAt = (i: number): number => (outer.rows[i] < 0 ? 0 : offsets[outer.rows[i] + 1] - offsets[outer.rows[i]])
  let length = 0
  for (let i = 0; i < outer.rows.length; i++) length += Math.max(1, sizeAt(i))
  const rows = new Int32Array(length).fill(-1)
  const definitions = new Int32Array(length).fill(repeated.definition)
  const repetitions = new Int32Array(length).fill(repeated.repetition)
  for (let i = 0, at = 0; i < outer.rows.length; i++) {
    const size = sizeAt(i)
    repetitions[at] = outer.repetitions[i]
    if (size === 0) definitions[at++] = outer.definitions[i]
    for (let element = 0; element < size; element++) rows[at++] = offsets[outer.rows[i]] + element
  }
  return { rows, definitions, repetitions }
}
