import { BOOLEAN } from '../../data/types/data-types'
import type { Batch } from '../../data/vectors/vector'
import { lateTaker } from '../../data/vectors/vector-kernels'
import type { Attribute, Expr } from '../../plan/expression'
import { operandsOf, referencesOf } from '../../plan/expression-tree'
import type { FilterExec } from '../../plan/physical'
import { ordinalFinder, pickColumns } from '../batches'
import { compilePredicate } from '../expressions/compile-expressions'
import type { Operator, StageEnvironment } from '../operator'
import { rowByRow } from './row-wise'

/**
 * Its output may be any of its child's columns. Over a scan, the condition is tested a column at a time, so that the
 * later columns are decoded only for the rows that are left.
 */
export function openFilter({ child, condition, output }: FilterExec, env: StageEnvironment): Operator {
  const steps = child.kind === 'SourceScan' ? runsByColumns(operandsOf('and', condition)) : [[condition]]
  let [operator, columns] = [env.open(child), child.output]
  steps.forEach((conjuncts, i) => {
    const needed =
      i === steps.length - 1 ? output : [...referencesOf([...output, ...steps.slice(i + 1).flat()]).values()]
    operator = openStep(operator, columns, conjuncts, needed, env)
    columns = needed
  })
  return operator
}

/** Neighbouring conjuncts that read the same columns. Null checks, which cannot throw, all go first. */
function runsByColumns(conjuncts: readonly Expr[]): Expr[][] {
  const columnsOf = (expr: Expr): string => [...referencesOf([expr]).keys()].sort().join()
  const runs: Expr[][] = []
  for (const conjunct of conjuncts.filter((expr) => !nullCheckOf(expr))) {
    const last = runs.at(-1)
    if (last && columnsOf(last[0]) === columnsOf(conjunct)) last.push(conjunct)
    else runs.push([conjunct])
  }
  return [conjuncts.filter(nullCheckOf), ...runs].filter((run) => run.length > 0)
}

function nullCheckOf(expr: Expr): Attribute | undefined {
  return expr.kind === 'Call' && expr.name === 'isnotnull' && expr.args[0].kind === 'Attribute'
    ? expr.args[0]
    : undefined
}

function openStep(
  input: Operator,
  columns: readonly Attribute[],
  conjuncts: readonly Expr[],
  output: readonly Attribute[],
  env: StageEnvironment,
): Operator {
  const ordinalOf = ordinalFinder(columns)
  const ordinals = output.map(ordinalOf)
  const condition = conjuncts.reduce((left, right) => ({
    kind: 'Call',
    name: 'and',
    args: [left, right],
    type: BOOLEAN,
    nullable: true,
  }))
  const predicate = compilePredicate(condition, columns, env)
  const checked = conjuncts.map(nullCheckOf)
  const passesWhole = (batch: Batch): boolean =>
    checked.every((column) => column && batch.columns[ordinalOf(column)].validity === null)
  return (partition, task) => {
    const passing = predicate(partition)
    return rowByRow(input(partition, task), (batch, progress) => {
      const kept = pickColumns(batch, ordinals)
      const rows = passesWhole(batch) ? undefined : passing(batch, progress)
      return !rows || rows.length === batch.length
        ? kept
        : { length: rows.length, columns: kept.columns.map(lateTaker(rows)) }
    })
  }
}
