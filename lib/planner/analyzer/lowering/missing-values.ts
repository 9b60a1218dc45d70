/** `df.na`. NaN counts as missing, as null does. */
import { UnsupportedOperationException } from '../../../data/errors/exceptions'
import { BOOLEAN, INT, isFloating, isNumeric, type DataType } from '../../../data/types/data-types'
import { literal, type Attribute, type Expr } from '../../../plan/expression'
import { parseAttributeName } from '../../../plan/names'
import { call, cast, combine, intLiteral, select, toDF, typedLiteral, where } from '../../../plan/unresolved-builders'
import type { UnresolvedExpr, UnresolvedLiteral } from '../../../plan/unresolved-expression'
import type { NADrop, NAFill, NAReplace, UnresolvedPlan } from '../../../plan/unresolved-plan'
import type { Context } from '../analysis-context'
import { SelectList, columnsOf, selectPlan } from '../relations/select-list'
import type { Analyzed, ScopeColumn } from '../scope'
import { addressable, fieldsOf } from './positional-columns'

export function lowerNADrop(context: Context, { child, cols, minNonNulls }: NADrop): UnresolvedPlan {
  const { plan, columns } = cols ? { plan: child, columns: named(context, child, cols) } : addressable(context, child)
  const present = columns.map(({ ref, type }) =>
    call('isnotnull', isFloating(type) ? call('nanvl', ref, typedLiteral(null, type)) : ref),
  )
  const kept = where(plan, atLeast(minNonNulls ?? present.length, present))
  const names = fieldsOf(context, child).map(({ name }) => name)
  return plan === child ? kept : toDF(kept, names)
}

function named(
  context: Context,
  plan: UnresolvedPlan,
  cols: readonly string[],
): { ref: UnresolvedExpr; type: DataType }[] {
  const refs = cols.map(columnOf)
  const fields = fieldsOf(context, select(plan, refs))
  return refs.map((ref, i) => ({ ref, type: fields[i].type }))
}

function atLeast(needed: number, conditions: readonly UnresolvedExpr[]): UnresolvedExpr {
  if (needed <= 0 || needed > conditions.length) return typedLiteral(needed <= 0, BOOLEAN)
  if (needed === conditions.length) return combine('and', conditions)
  if (needed === 1) return combine('or', conditions)
  const ones = conditions.map((condition) => cast(condition, INT))
  return call('>=', combine('+', ones), intLiteral(needed))
}

export function analyzeNAFill(context: Context, { child, fill }: NAFill): Analyzed {
  const input = context.analyze(child)
  const { build } = context
  const filled = (column: Attribute, { value, type }: UnresolvedLiteral): Expr => {
    const present = isFloating(column.type) ? build.call('nanvl', column, literal(null, column.type)) : column
    return build.call('coalesce', present, build.cast(literal(value, type), column.type))
  }
  // As in Spark, a struct's field is passed over, and so is `*`.
  const target = (name: string): number | undefined => (name === '*' ? undefined : identityOf(context, input, name))
  if ('values' in fill) {
    const values = new Map(fill.values.map(([name, value]) => [target(name), value]))
    return replacing(context, input, ({ identity, attribute }) => {
      const value = values.get(identity)
      return value && filled(attribute, value)
    })
  }
  const chosen = fill.cols && new Set(fill.cols.map(target))
  return replacing(context, input, ({ identity, attribute }) =>
    chosen?.has(identity) !== false && suits(fill.value.type, attribute.type)
      ? filled(attribute, fill.value)
      : undefined,
  )
}

export function analyzeNAReplace(context: Context, { child, cols, replacements }: NAReplace): Analyzed {
  const input = context.analyze(child)
  const { build } = context
  const chosen = cols && new Set(cols.map((name) => identityOf(context, input, name)))
  if (chosen?.has(undefined)) {
    const condition = 'UNSUPPORTED_FEATURE.REPLACE_NESTED_COLUMN'
    throw new UnsupportedOperationException(condition, 'replace() takes no nested field.')
  }
  return replacing(context, input, ({ identity, attribute }) => {
    if (chosen?.has(identity) === false || !replacements.some(([from]) => suits(from.type, attribute.type)))
      return undefined
    const branches = replacements.flatMap(([from, to]) => [
      build.call('=', attribute, literal(from.value, from.type)),
      build.cast(literal(to.value, to.type), attribute.type),
    ])
    return build.call('when', ...branches, attribute)
  })
}

/** `*` is a name like any other here. */
function columnOf(name: string): UnresolvedExpr {
  return { kind: 'ColumnName', parts: parseAttributeName(name) }
}

function suits(value: DataType, column: DataType): boolean {
  return isNumeric(value) ? isNumeric(column) : value.kind === column.kind
}

/** The column that a name means, or `undefined` for a struct's field. */
function identityOf(context: Context, input: Analyzed, name: string): number | undefined {
  return context.resolver({ input }).resolve(columnOf(name)).column?.identity
}

/** Replaces the columns for which `change` gives an expression. The rest keep their identity and qualifier. */
function replacing(context: Context, input: Analyzed, change: (column: ScopeColumn) => Expr | undefined): Analyzed {
  const changes = input.columns.map(change)
  if (changes.every((expr) => !expr)) return input
  const list = new SelectList(context, input)
  input.columns.forEach((column, i) => {
    const [expr, { name }] = [changes[i], column.attribute]
    if (expr) list.addResolved({ expr, text: name, name })
    else list.keep(column)
  })
  const plan = selectPlan(input.plan, list.items, list.referenced)
  return { plan, columns: columnsOf(list.items), hidden: input.hidden, below: input }
}
