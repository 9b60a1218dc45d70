import type { DataType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { childTypes, storageOf } from '../../data/vectors/vector'
import { isDeterministic } from '../../functions/interpret'
import { literal, type Expr } from '../../plan/expression'
import { conjunctsOf } from '../../plan/expression-tree'
import type { Join } from '../../plan/logical'
import { idsOf } from '../../plan/plan-tree'
import { predicate, readsAny, readsOnly } from './predicates'

export interface EquiJoinKeys {
  readonly left: readonly Expr[]
  readonly right: readonly Expr[]
  /** The conjuncts that are not equalities between the sides. */
  readonly others: readonly Expr[]
}

export function equiJoinKeysOf(join: Pick<Join, 'left' | 'right' | 'condition'>): EquiJoinKeys {
  const [leftIds, rightIds] = [idsOf(join.left.output), idsOf(join.right.output)]
  const from = (ids: ReadonlySet<number>, expr: Expr): boolean => readsAny(expr, ids) && readsOnly(expr, ids)
  const keys = { left: [] as Expr[], right: [] as Expr[], others: [] as Expr[] }
  for (const conjunct of conjunctsOf(join.condition)) {
    const isEquality =
      conjunct.kind === 'Call' && (conjunct.name === '=' || conjunct.name === '<=>') && isDeterministic(conjunct)
    const left = isEquality && conjunct.args.find((arg) => from(leftIds, arg))
    const right = isEquality && conjunct.args.find((arg) => from(rightIds, arg))
    if (!left || !right) {
      keys.others.push(conjunct)
      continue
    }
    keys.left.push(...(conjunct.name === '=' ? [left] : nullSafeKeys(left)))
    keys.right.push(...(conjunct.name === '=' ? [right] : nullSafeKeys(right)))
  }
  return keys
}

/** Spark joins on `<=>` through these two keys, and they decide each row's partition. */
function nullSafeKeys(key: Expr): Expr[] {
  const { type } = key
  const filled: Expr = {
    kind: 'Call',
    name: 'coalesce',
    args: [key, literal(zeroOf(type), type)],
    type,
    nullable: false,
  }
  return [...(type.kind === 'null' ? [] : [filled]), predicate('isnull', key)]
}

function zeroOf(type: DataType): Value {
  if (type.kind === 'string') return ''
  if (type.kind === 'binary') return new Uint8Array()
  if (type.kind === 'boolean') return false
  if (type.kind === 'null') return null
  if (type.kind === 'array') return []
  return storageOf(type) === 'struct' ? childTypes(type).map(zeroOf) : 0
}
