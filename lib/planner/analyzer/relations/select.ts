import { passThrough, newAttribute } from '../../../plan/expression'
import { someExpr } from '../../../plan/expression-tree'
import { checkDistinctNames } from '../../../plan/names'
import { project } from '../../../plan/plan-tree'
import type {
  DropColumns,
  RenameColumns,
  Select,
  SubqueryAlias,
  ToDF,
  WithColumns,
} from '../../../plan/unresolved-plan'
import type { Context } from '../analysis-context'
import { analysisError, unresolvedColumn } from '../analysis-errors'
import { groupingWithoutSets, hasAggregate, isGenerator, isGroupingCall } from '../expressions/expression-checks'
import { findColumn } from '../expressions/resolve-names'
import { parsed } from '../expressions/resolver'
import { checkNoOuterColumn } from '../expressions/subquery-checks'
import { scopeColumn, type Analyzed, type ScopeColumn } from '../scope'
import { aggregateSelectList } from './aggregate'
import { columnsOf, SelectList, selectPlan } from './select-list'

export function analyzeSelect(context: Context, node: Select): Analyzed {
  const input = context.analyze(node.child)
  if (node.fromPipe && node.columns.length === 1)
    return { plan: input.plan, columns: input.columns, hidden: input.hidden }
  const list = new SelectList(context, input)
  for (const column of node.columns) list.add(column, node.fromSql)
  if (node.fromPipe) checkNoAggregate(list, 'EXTEND')
  return finishSelect(context, input, list)
}

function checkNoAggregate({ items }: SelectList, operator: string): void {
  const item = items.find(({ expr }) => hasAggregate(expr))
  if (!item) return
  const message = `|> ${operator} cannot compute the aggregate in ${item.text}. Use |> AGGREGATE.`
  throw analysisError('PIPE_OPERATOR_CONTAINS_AGGREGATE_FUNCTION', message)
}

/** A select list that holds an aggregate makes one group of all the rows. */
function finishSelect(context: Context, input: Analyzed, list: SelectList): Analyzed {
  const { items } = list
  if (items.some(({ expr }) => hasAggregate(expr))) return aggregateSelectList(context, list, [])
  if (items.some(({ expr }) => expr.kind !== 'Attribute' && someExpr(expr, isGroupingCall))) throw groupingWithoutSets()
  if (input.columns.length > 0)
    checkNoOuterColumn(context, items.map(({ expr }) => expr).filter(isGenerator), 'A generator')
  const plan = selectPlan(list.resolver.inputPlan(), items, list.referenced)
  return { plan, columns: columnsOf(items), hidden: input.hidden, below: input }
}

export function analyzeWithColumns(context: Context, node: WithColumns): Analyzed {
  const input = context.analyze(node.child)
  checkDistinctNames(
    node.columns.map(({ name }) => name),
    context.fold,
  )
  const list = new SelectList(context, input)
  const added = new Set(node.columns)
  const add = ({ name, value, metadata }: WithColumns['columns'][number]): void =>
    list.add({ kind: 'Alias', child: value, names: [name], metadata })
  for (const column of input.columns) {
    const replacement = node.columns.find(({ name }) => context.sameName(name, column.attribute.name))
    if (!replacement) list.keep(column)
    else {
      add(replacement)
      added.delete(replacement)
    }
  }
  for (const { name } of node.replaceOnly ? added : []) throw unresolvedColumn([name], input.columns)
  added.forEach(add)
  if (node.replaceOnly) checkNoAggregate(list, 'SET')
  return finishSelect(context, input, list)
}

/** A column whose name is given becomes a new one, as it would under an alias. */
function rename(input: Analyzed, names: readonly (string | undefined)[]): Analyzed {
  const columns = input.columns.map((column, i) => {
    const name = names[i]
    return name === undefined ? column : scopeColumn(newAttribute({ ...column.attribute, name }))
  })
  const plan = project(
    columns.map(({ attribute }, i) => ({ attribute, expr: input.columns[i].attribute })),
    input.plan,
  )
  return { plan, columns, hidden: input.hidden, below: input }
}

export function analyzeRenameColumns(context: Context, node: RenameColumns): Analyzed {
  const input = context.analyze(node.child)
  const newName = (original: string): string | undefined =>
    node.renames.reduce<string | undefined>(
      (name, [from, to]) => (context.sameName(name ?? original, from) ? to : name),
      undefined,
    )
  return rename(
    input,
    input.columns.map(({ attribute }) => newName(attribute.name)),
  )
}

export function renameAll(input: Analyzed, names: readonly string[]): Analyzed {
  if (names.length === input.columns.length) return rename(input, names)
  const message = `${names.length} names were given for ${input.columns.length} columns.`
  const parameters = { numExpr: `${input.columns.length}`, numTarget: `${names.length}` }
  throw analysisError('ASSIGNMENT_ARITY_MISMATCH', message, parameters)
}

export function analyzeToDF(context: Context, node: ToDF): Analyzed {
  return renameAll(context.analyze(node.child), node.names)
}

/** A name that matches nothing drops nothing. */
export function analyzeDropColumns(context: Context, node: DropColumns): Analyzed {
  const input = context.analyze(node.child)
  const identities = new Set(
    node.columns.map((written) => {
      const expr = parsed(context, written)
      return expr.kind === 'ColumnName' ? findColumn(context, input, expr)?.column?.identity : undefined
    }),
  )
  const isDropped = ({ attribute, identity }: ScopeColumn): boolean =>
    identities.has(identity) || node.names.some((name) => context.sameName(name, attribute.name))
  const columns = input.columns.filter((column) => !isDropped(column))
  const plan = project(
    columns.map(({ attribute }) => passThrough(attribute)),
    input.plan,
  )
  return { plan, columns, hidden: input.hidden, below: input }
}

export function qualify(input: Analyzed, qualifier: readonly string[]): Analyzed {
  const { plan, columns } = input
  const qualified = (column: ScopeColumn): ScopeColumn => ({ ...column, qualifier })
  // A name for the files themselves keeps their metadata in reach; one for a query does not.
  return { plan, columns: columns.map(qualified), hidden: plan.kind === 'Relation' ? input.hidden.map(qualified) : [] }
}

export function analyzeSubqueryAlias(context: Context, node: SubqueryAlias): Analyzed {
  const input = context.analyze(node.child)
  if (!node.columnNames?.length) return qualify(input, [node.alias])
  if (node.child.kind === 'TableFunction' && node.columnNames.length !== input.columns.length) {
    const message = `${node.child.name} gives ${input.columns.length} columns, but ${node.columnNames.length} names were given.`
    throw analysisError('NUM_TABLE_VALUE_ALIASES_MISMATCH', message)
  }
  const renamed = renameAll(input, node.columnNames)
  // Named VALUES are still a local relation.
  const plan = node.child.kind === 'Values' ? { ...input.plan, output: renamed.plan.output } : renamed.plan
  return qualify({ ...renamed, plan }, [node.alias])
}
