import { LONG } from '../../data/types/data-types'
import type { Vector } from '../../data/vectors/vector'
import type { NumberRowsExec } from '../../plan/physical'
import type { Operator, StageEnvironment } from '../operator'
import { progression } from './source-operators'

export function openNumberRows({ child, starts }: NumberRowsExec, env: StageEnvironment): Operator {
  const input = env.open(child)
  return function* (partition, task) {
    let next = starts![partition]
    for (const { length, columns } of input(partition, task)) {
      const index: Vector = { kind: 'fixed', type: LONG, length, validity: null, values: progression(next, 1, length) }
      yield { length, columns: [...columns, index] }
      next += length
    }
  }
}
