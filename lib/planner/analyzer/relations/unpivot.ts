import { STRING, field, type DataType } from '../../../data/types/data-types'
import { literal, newAttribute } from '../../../plan/expression'
import type { LogicalPlan } from '../../../plan/logical'
import { filter } from '../../../plan/plan-tree'
import type { Unpivot } from '../../../plan/unresolved-plan'
import { widerTypeWithoutStrings } from '../../../semantics/type-rules/common-type'
import type { Context } from '../analysis-context'
import { analysisError, typeName } from '../analysis-errors'
import { checkRowExpression } from '../expressions/expression-checks'
import { columnNameOf, resolvedColumn, type Resolved } from '../resolved'
import { heldBy, scopeColumn, type Analyzed, type Scope } from '../scope'
import { columnsOf, SelectList } from './select-list'

interface Variable {
  readonly label: string
  readonly columns: readonly Resolved[]
}

export function analyzeUnpivot(context: Context, node: Unpivot): Analyzed {
  const { build } = context
  const input = context.analyze(node.child)
  const list = new SelectList(context, input)
  const writtenIds = node.ids && list.resolver.resolveAll(node.ids)
  const written = node.values?.flatMap(({ columns, label }) => {
    const resolved = list.resolver.resolveAll(columns)
    // In `df.unpivot` a star stands for several variables.
    return (columns.length === 1 ? resolved.map((one) => [one]) : [resolved]).map((group) => variableOf(group, label))
  })
  const variables = written ?? otherColumns(input, writtenIds ?? []).map((column) => variableOf([column]))
  const ids =
    writtenIds ??
    otherColumns(
      input,
      variables.flatMap(({ columns }) => columns),
    )
  for (const resolved of [...ids, ...variables.flatMap(({ columns }) => columns)])
    checkRowExpression(resolved, 'An unpivot')
  for (const id of ids) list.addResolved(id)

  const types = valueTypes(context, variables, node.valueColumns.length)
  const rows = variables.map(({ columns }) => columns.map(({ expr }, i) => context.cast(expr, types[i])))
  const values = node.valueColumns.map((name, i) =>
    newAttribute(
      field(
        name,
        types[i],
        rows.some((row) => row[i].nullable),
      ),
    ),
  )
  const added = [newAttribute(field(node.variableColumn, STRING, false)), ...values]
  const idColumns = columnsOf(list.items)
  const idAttributes = idColumns.map(({ attribute }) => attribute)
  let plan: LogicalPlan = {
    kind: 'Expand',
    child: list.resolver.inputPlan(),
    projections: variables.map(({ label }, i) => [...ids.map(({ expr }) => expr), literal(label, STRING), ...rows[i]]),
    output: [...idAttributes, ...added],
  }
  if (node.excludeNulls) {
    plan = filter(
      values.map((value) => build.call('isnotnull', value)).reduce((a, b) => build.call('or', a, b)),
      plan,
    )
  }
  return {
    plan,
    columns: [...heldBy(idColumns, idAttributes), ...added.map((attribute) => scopeColumn(attribute))],
    hidden: [],
  }
}

function variableOf(columns: readonly Resolved[], label?: string): Variable {
  return { columns, label: label ?? columns.map(columnNameOf).join('_') }
}

function otherColumns(input: Scope, mentioned: readonly Resolved[]): Resolved[] {
  const computed = mentioned.find(({ expr }) => expr.kind !== 'Attribute')
  if (computed) {
    const message = `When an unpivot infers some columns, the others must be plain columns, and ${computed.text} is not.`
    throw analysisError('UNPIVOT_REQUIRES_ATTRIBUTES', message)
  }
  const taken = new Set(mentioned.map(({ expr }) => expr.kind === 'Attribute' && expr.id))
  return input.columns.filter(({ attribute }) => !taken.has(attribute.id)).map((column) => resolvedColumn(column))
}

function valueTypes(context: Context, variables: readonly Variable[], width: number): DataType[] {
  if (variables.length === 0) {
    throw analysisError('UNPIVOT_REQUIRES_VALUE_COLUMNS', 'An unpivot needs at least one column of values.')
  }
  if (variables.some(({ columns }) => columns.length !== width)) {
    throw analysisError(
      'UNPIVOT_VALUE_SIZE_MISMATCH',
      `Each group of unpivoted columns must have ${width}, one for each name.`,
    )
  }
  return Array.from({ length: width }, (_, i) => {
    const types = variables.map(({ columns }) => columns[i].expr.type)
    const common = widerTypeWithoutStrings(types, context.settings)
    if (common) return common
    const message = `The unpivoted columns have no type in common: ${[...new Set(types.map(typeName))].join(', ')}.`
    throw analysisError('UNPIVOT_VALUE_DATA_TYPE_MISMATCH', message)
  })
}
