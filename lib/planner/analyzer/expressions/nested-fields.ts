import { INT, NULL, STRING, quoteIdentifier, type Field, type StructType } from '../../../data/types/data-types'
import { literal, nextId, type Expr, type Lambda, type LambdaVariable } from '../../../plan/expression'
import type { Context } from '../analysis-context'
import { analysisError, typeName } from '../analysis-errors'
import type { Resolved } from '../resolved'

function indexOfField(context: Context, type: StructType, name: string): number {
  const matches = type.fields.filter((field) => context.sameName(field.name, name))
  const quoted = quoteIdentifier(name)
  if (matches.length === 0) {
    const fields = type.fields.map((field) => quoteIdentifier(field.name)).join(', ')
    const message = `The struct has no field ${quoted}. Its fields are ${fields}.`
    throw analysisError('FIELD_NOT_FOUND', message, { fieldName: quoted, fields })
  }
  if (matches.length > 1) {
    const message = `The struct has ${matches.length} fields named ${quoted}.`
    throw analysisError('AMBIGUOUS_REFERENCE_TO_FIELDS', message, { field: quoted, count: `${matches.length}` })
  }
  return type.fields.indexOf(matches[0])
}

function stringOf(expr: Expr): string | undefined {
  return expr.kind === 'Literal' && typeof expr.value === 'string' ? expr.value : undefined
}

export function structField(context: Context, struct: Expr, index: number): Expr {
  return context.build.call('get_struct_field', struct, literal(index, INT))
}

/** `base[key]`: a struct's field, that field of each struct in an array, an array's element or a map's value. */
export function extractValue(context: Context, base: Resolved, key: Resolved): Resolved {
  const { type } = base.expr
  const name = stringOf(key.expr)
  const plain = base.plain && key.plain
  if (type.kind === 'struct') {
    if (name === undefined) {
      const message = `A struct's field is chosen by a string literal, not by ${key.text}.`
      throw analysisError('INVALID_EXTRACT_FIELD_TYPE', message, { extraction: `"${key.text}"` })
    }
    const index = indexOfField(context, type, name)
    const { metadata } = type.fields[index]
    return { expr: structField(context, base.expr, index), text: `${base.text}.${name}`, metadata, plain }
  }
  if (type.kind === 'array' && type.element.kind === 'struct' && name !== undefined) {
    const index = indexOfField(context, type.element, name)
    const expr = context.build.call('get_array_struct_fields', base.expr, literal(index, INT))
    return { expr, text: `${base.text}.${name}`, plain }
  }
  const text = `${base.text}[${key.text}]`
  if (type.kind === 'null') return { expr: literal(null, NULL), text, plain }
  if (type.kind !== 'array' && type.kind !== 'map') {
    const message = `Cannot take ${key.text} out of ${base.text}: it is ${typeName(type)}, not a struct, an array or a map.`
    throw analysisError('INVALID_EXTRACT_BASE_FIELD_TYPE', message, { base: `"${base.text}"`, other: typeName(type) })
  }
  const access = type.kind === 'array' ? 'get_array_item' : 'get_map_value'
  return { expr: context.build.call(access, base.expr, key.expr), text, plain }
}

/** A field of a struct that is being built. */
export interface FieldValue {
  readonly name: string
  readonly value: Expr
}

export function fieldValues(context: Context, struct: Expr, fields: readonly Field[]): FieldValue[] {
  // The new struct is only built where the old one is not null, so each field keeps its own nullability.
  return fields.map(({ name, nullable }, i) => ({ name, value: { ...structField(context, struct, i), nullable } }))
}

export function namedStruct(context: Context, fields: readonly FieldValue[]): Expr {
  return context.build.call('named_struct', ...fields.flatMap(({ name, value }) => [literal(name, STRING), value]))
}

/** A struct of `fields`, or null where `source` is null. */
export function rebuildStruct(context: Context, source: Expr, fields: readonly FieldValue[]): Expr {
  const struct = namedStruct(context, fields)
  if (!source.nullable) return struct
  return context.build.call('if', context.build.call('isnull', source), literal(null, struct.type), struct)
}

/** `withField`, or without a value `dropFields`. */
export function updateField(context: Context, struct: Expr, path: readonly string[], value?: Expr): Expr {
  const { type } = struct
  if (type.kind !== 'struct') {
    const message = `Only a struct's fields can be changed, and this is ${typeName(type)}.`
    throw analysisError('DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE', message, { inputType: typeName(type) })
  }
  const [name, ...rest] = path
  const replacement =
    rest.length === 0
      ? value
      : updateField(context, structField(context, struct, indexOfField(context, type, name)), rest, value)
  const isTarget = (field: FieldValue): boolean => context.sameName(field.name, name)
  const fields = fieldValues(context, struct, type.fields)
  if (!replacement) {
    const kept = fields.filter((field) => !isTarget(field))
    if (kept.length > 0) return rebuildStruct(context, struct, kept)
    throw analysisError('DATATYPE_MISMATCH.CANNOT_DROP_ALL_FIELDS', 'A struct must keep at least one field.')
  }
  const updated = { name, value: replacement }
  const changed = fields.some(isTarget)
    ? fields.map((field) => (isTarget(field) ? updated : field))
    : [...fields, updated]
  return rebuildStruct(context, struct, changed)
}

function lambdaOver(fields: readonly Omit<Field, 'name'>[], bodyOf: (...variables: Expr[]) => Expr): Lambda {
  const parameters = fields.map((field): LambdaVariable => ({
    kind: 'LambdaVariable',
    id: nextId(),
    name: 'x',
    ...field,
  }))
  const body = bodyOf(...parameters)
  return { kind: 'Lambda', parameters, body, type: body.type, nullable: body.nullable }
}

/** Applies `f` to each element of an array, or to each value of a map. Gives the same expression if `f` does. */
export function mapElements(context: Context, collection: Expr, f: (element: Expr) => Expr): Expr {
  const { type } = collection
  if (type.kind !== 'array' && type.kind !== 'map') return collection
  const lambda =
    type.kind === 'array'
      ? lambdaOver([{ type: type.element, nullable: type.containsNull }], f)
      : lambdaOver(
          [
            { type: type.key, nullable: false },
            { type: type.value, nullable: type.valueContainsNull },
          ],
          (_, value) => f(value),
        )
  if (lambda.body === lambda.parameters.at(-1)) return collection
  return context.build.call(type.kind === 'array' ? 'transform' : 'transform_values', collection, lambda)
}
