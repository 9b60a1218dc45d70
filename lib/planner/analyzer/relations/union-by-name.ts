import { arrayType, sameType, structType, type DataType, type Field } from '../../../data/types/data-types'
import { literal, named, passThrough, type Expr } from '../../../plan/expression'
import { checkDistinctNames } from '../../../plan/names'
import { project } from '../../../plan/plan-tree'
import type { Context } from '../analysis-context'
import { analysisError, columnNotAmong } from '../analysis-errors'
import { mapElements, rebuildStruct, structField } from '../expressions/nested-fields'
import { scopeColumn, type Scope } from '../scope'

/** Gives both sides of `unionByName` the same columns and nested fields, in the left side's order. */
export function alignByName(context: Context, left: Scope, right: Scope, allowMissing: boolean): [Scope, Scope] {
  for (const { plan } of [left, right])
    checkDistinctNames(
      plan.output.map(({ name }) => name),
      context.fold,
    )
  if (!allowMissing) {
    const missing = left.plan.output.find(({ name }) => !fieldNamed(context, right.plan.output, name))
    if (missing) throw columnNotAmong(missing.name, right.columns)
  }
  const fields = mergeFields(context, left.plan.output, right.plan.output, allowMissing)
  // Without `allowMissing`, the right side's extra columns stay, and the union refuses them.
  const extra = right.plan.output.filter(({ name }) => !fieldNamed(context, fields, name))
  return [conformScope(context, left, fields), conformScope(context, right, [...fields, ...extra])]
}

function fieldNamed<F extends { readonly name: string }>(
  context: Context,
  fields: readonly F[],
  name: string,
): F | undefined {
  return fields.find((field) => context.sameName(field.name, name))
}

function mergeFields(
  context: Context,
  left: readonly Field[],
  right: readonly Field[],
  allowMissing: boolean,
): Field[] {
  const merged = left.map((field) => {
    const other = fieldNamed(context, right, field.name)
    if (other) return { ...field, type: mergeTypes(context, field.type, other.type, allowMissing) }
    if (allowMissing) return field
    throw analysisError('FIELD_NOT_FOUND', `The right side of the union lacks the nested field ${field.name}.`)
  })
  return allowMissing ? [...merged, ...right.filter(({ name }) => !fieldNamed(context, left, name))] : merged
}

function mergeTypes(context: Context, left: DataType, right: DataType, allowMissing: boolean): DataType {
  if (left.kind === 'array' && right.kind === 'array')
    return arrayType(mergeTypes(context, left.element, right.element, allowMissing))
  return left.kind === 'struct' && right.kind === 'struct'
    ? structType(mergeFields(context, left.fields, right.fields, allowMissing))
    : left
}

/** Reorders and fills in struct fields. It never casts: the union finds the common types afterwards. */
function conform(context: Context, value: Expr, shape: DataType): Expr {
  const { type } = value
  if (sameType(type, shape)) return value
  if (type.kind === 'array' && shape.kind === 'array')
    return mapElements(context, value, (element) => conform(context, element, shape.element))
  if (type.kind !== 'struct' || shape.kind !== 'struct') return value
  const own = type.fields.map(({ name }, i) => ({ name, value: structField(context, value, i) }))
  const arranged = shape.fields.map(({ name, type: inner }) => {
    const found = fieldNamed(context, own, name)
    return { name, value: found ? conform(context, found.value, inner) : literal(null, inner) }
  })
  return rebuildStruct(context, value, [
    ...arranged,
    ...own.filter(({ name }) => !fieldNamed(context, shape.fields, name)),
  ])
}

function conformScope(context: Context, scope: Scope, fields: readonly Field[]): Scope {
  const { output } = scope.plan
  const values = fields.map(({ name, type }) => {
    const own = fieldNamed(context, output, name)
    const value = own ? conform(context, own, type) : literal(null, type)
    return own && value === own ? passThrough(own) : named(name, value)
  })
  if (values.length === output.length && values.every(({ attribute }, i) => attribute === output[i])) return scope
  const columns = values.map(({ attribute }) => scope.columns[output.indexOf(attribute)] ?? scopeColumn(attribute))
  return { plan: project(values, scope.plan), columns, hidden: [] }
}
