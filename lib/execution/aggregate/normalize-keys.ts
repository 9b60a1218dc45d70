import { containsType, isFloating } from '../../data/types/data-types'
import type { Vector } from '../../data/vectors/vector'

/** A group's key shows 0.0 even when its first row held -0.0. */
export function withoutNegativeZero(vector: Vector): Vector {
  if (!containsType(vector.type, isFloating)) return vector
  if (vector.kind === 'fixed') return { ...vector, values: vector.values.map((value) => value + 0) }
  return 'children' in vector ? { ...vector, children: vector.children.map(withoutNegativeZero) } : vector
}
