import { quoteIdentifier, sameType, type DataType, type Field } from '../../../data/types/data-types'
import { bindCast } from '../../../functions/bind'
import { literal, newAttribute, type Expr } from '../../../plan/expression'
import { quoteName } from '../../../plan/names'
import { project } from '../../../plan/plan-tree'
import type { ToSchema } from '../../../plan/unresolved-plan'
import { canStoreAssign } from '../../../semantics/type-rules/cast-rules'
import type { Context } from '../analysis-context'
import { analysisError, typeName, unresolvedColumn } from '../analysis-errors'
import { withoutLengths } from '../expressions/char-types'
import { fieldValues, mapElements, rebuildStruct, type FieldValue } from '../expressions/nested-fields'
import { scopeColumn, type Analyzed } from '../scope'

/** `df.to(schema)`: picks columns and nested fields by name, and casts them where that is safe. */
export function analyzeToSchema(context: Context, node: ToSchema): Analyzed {
  const input = context.analyze(node.child)
  const { output } = input.plan
  const unmatched = node.schema.fields.find(
    ({ name, nullable }) => !nullable && !output.some((own) => context.sameName(own.name, name)),
  )
  if (unmatched) throw unresolvedColumn([unmatched.name], input.columns)
  const values = pickFields(
    context,
    output.map((value) => ({ name: value.name, value })),
    node.schema.fields,
    [],
  )
  const columns = values.map(({ name, value }, i) => {
    const source = input.columns.find(({ attribute }) => context.sameName(attribute.name, name))
    const metadata = { ...source?.attribute.metadata, ...node.schema.fields[i].metadata }
    const attribute = newAttribute({
      name,
      type: value.type,
      nullable: value.nullable,
      metadata: Object.keys(metadata).length > 0 ? metadata : undefined,
    })
    return source?.attribute === value ? { ...source, attribute } : scopeColumn(attribute)
  })
  const plan = project(
    columns.map(({ attribute }, i) => ({ attribute, expr: values[i].value })),
    input.plan,
  )
  return { plan, columns, hidden: input.hidden, below: input }
}

function pickFields(
  context: Context,
  own: readonly FieldValue[],
  wanted: readonly Field[],
  parent: readonly string[],
): FieldValue[] {
  return wanted.map(({ name, type, nullable }) => {
    const path = [...parent, name]
    const matches = own.filter((field) => context.sameName(field.name, name))
    if (matches.length > 1)
      throw analysisError('AMBIGUOUS_COLUMN_OR_FIELD', `${matches.length} fields are named ${quoteName(path)}.`)
    if (matches.length === 1)
      return { name, value: reconcile(context, matches[0].value, withoutLengths(type), nullable, path) }
    if (nullable) return { name, value: literal(null, withoutLengths(type)) }
    throw analysisError(
      'UNRESOLVED_FIELD.WITH_SUGGESTION',
      `${quoteName(parent)} has no field ${quoteIdentifier(name)}.`,
    )
  })
}

function reconcile(context: Context, value: Expr, to: DataType, nullable: boolean, path: readonly string[]): Expr {
  const from = value.type
  const name = quoteName(path)
  if (value.nullable && !nullable) {
    throw analysisError('NULLABLE_COLUMN_OR_FIELD', `${name} may be null, and the schema does not allow that.`, {
      name,
    })
  }
  if (from.kind === 'struct' && to.kind === 'struct') {
    return rebuildStruct(context, value, pickFields(context, fieldValues(context, value, from.fields), to.fields, path))
  }
  if (from.kind === 'array' && to.kind === 'array') {
    if (from.containsNull && !to.containsNull) throw nullInside('ARRAY_ELEMENT', name)
    return mapElements(context, value, (element) => reconcile(context, element, to.element, true, [...path, 'element']))
  }
  if (from.kind === 'map' && to.kind === 'map' && canStoreAssign(from.key, to.key)) {
    if (from.valueContainsNull && !to.valueContainsNull) throw nullInside('MAP_VALUE', name)
    const mapped = mapElements(context, value, (inner) => reconcile(context, inner, to.value, true, [...path, 'value']))
    return mapped.type.kind === 'map'
      ? bindCast(mapped, { ...mapped.type, key: to.key }, context.settings, 'ansi')
      : mapped
  }
  if (sameType(from, to)) return value
  if (from.kind !== 'map' && canStoreAssign(from, to)) return bindCast(value, to, context.settings, 'ansi')
  const message = `${name} is ${typeName(from)}, which cannot safely become ${typeName(to)}.`
  throw analysisError('INVALID_COLUMN_OR_FIELD_DATA_TYPE', message, { name })
}

function nullInside(what: string, columnPath: string): Error {
  const message = `${columnPath} may hold nulls, and the schema does not allow that.`
  return analysisError(`NOT_NULL_CONSTRAINT_VIOLATION.${what}`, message, { columnPath })
}
