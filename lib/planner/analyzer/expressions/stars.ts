import { quoteIdentifier } from '../../../data/types/data-types'
import { javaPattern } from '../../../functions/regex/java-pattern'
import { quoteName } from '../../../plan/names'
import type { Star } from '../../../plan/unresolved-expression'
import type { Context } from '../analysis-context'
import { analysisError, typeName, unresolvedColumn } from '../analysis-errors'
import { aliased, resolvedColumn, type Resolved } from '../resolved'
import type { Scope, ScopeColumn } from '../scope'
import { fieldValues, namedStruct, structField, type FieldValue } from './nested-fields'
import { findColumn, hasQualifier, missingColumn, withIdentity } from './resolve-names'

type Path = readonly string[]

export function expandStar(context: Context, input: Scope, star: Star): Resolved[] {
  const { origin, target = [], regex, except } = star
  let items = origin ? columnsOfOrigin(context, input, star) : columnsOfTarget(context, input, target)
  if (regex !== undefined) {
    const pattern = javaPattern(`${context.sameName('a', 'A') ? '(?i)' : ''}\\A(?:${regex})\\z`)
    items = items.filter(({ name }) => pattern.test(name!))
  }
  return except ? withoutColumns(context, items, except) : items
}

function columnsOfOrigin(context: Context, input: Scope, { origin, target = [], regex }: Star): Resolved[] {
  const source = context.analyze(origin!)
  if (regex !== undefined && target.length === 0) return columnsOfTarget(context, input, target)
  return columnsOfTarget(context, source, target).map((item, i) => {
    if (!item.column) return columnsOfTarget(context, input, target)[i]
    const name = { kind: 'ColumnName', parts: [item.name!], origin } as const
    const column = withIdentity(input, item.column.identity)
    if (!column) throw missingColumn(context, input, name)
    return resolvedColumn(column)
  })
}

function columnsOfTarget(context: Context, input: Scope, target: Path): Resolved[] {
  const found = expandTarget(context, input, target) ?? context.outer?.star?.(target)
  if (found) return found
  const targetString = quoteName(target)
  const columns = input.columns.map(({ attribute }) => quoteIdentifier(attribute.name)).join(', ')
  const message = `${targetString}.* names no table or struct. The columns are ${columns}.`
  throw analysisError('CANNOT_RESOLVE_STAR_EXPAND', message, { targetString, columns })
}

/** The columns of the table or the fields of the struct, if `input` has one of that name. */
export function expandTarget(context: Context, input: Scope, target: Path): Resolved[] | undefined {
  const plain = (column: ScopeColumn): Resolved => resolvedColumn(column)
  if (target.length === 0) return input.columns.map(plain)
  const shown = new Set(input.columns.map(({ identity }) => identity))
  const qualified = [
    ...input.hidden.filter(({ identity, isFileMetadata }) => !isFileMetadata && !shown.has(identity)),
    ...input.columns,
  ].filter((column) => hasQualifier(context, column, target))
  if (qualified.length > 0) return qualified.map(plain)

  const struct = findColumn(context, input, { kind: 'ColumnName', parts: target })
  if (!struct) return undefined
  const { type } = struct.expr
  if (type.kind !== 'struct') {
    const message = `Only a struct can be expanded with .*, and ${quoteName(target)} is ${typeName(type)}.`
    throw analysisError('_LEGACY_ERROR_TEMP_1050', message)
  }
  return type.fields.map(({ name, metadata }, i) =>
    aliased({ expr: structField(context, struct.expr, i), text: `${struct.text}.${name}`, metadata }, [name]),
  )
}

/** `* EXCEPT (a, t.b, s.field)`. */
function withoutColumns(context: Context, items: readonly Resolved[], except: readonly Path[]): Resolved[] {
  const dropped = items.map((): Path[] => [])
  for (const parts of except) {
    const depthIn = ({ name, column }: Resolved): number =>
      parts.findLastIndex(
        (part, at) =>
          context.sameName(part, name!) && (at === 0 || (column && hasQualifier(context, column, parts.slice(0, at)))),
      )
    const deepest = Math.max(0, ...items.map(depthIn))
    const matches = items.filter((item) => depthIn(item) === deepest)
    if (matches.length === 0)
      throw unresolvedColumn(
        parts,
        items.flatMap(({ column }) => column ?? []),
      )
    if (matches.length > 1) {
      throw analysisError('AMBIGUOUS_REFERENCE', `EXCEPT names ${quoteName(parts)}, which could be several columns.`)
    }
    dropped[items.indexOf(matches[0])].push(parts.slice(depthIn(matches[0]) + 1))
  }
  return items.flatMap((item, i): Resolved[] => {
    if (dropped[i].length === 0) return [item]
    const rest = withoutFields(context, { name: item.name!, value: item.expr }, dropped[i])
    return rest.map(({ name, value }) => ({ expr: value, text: name, name, plain: true }))
  })
}

/** What is left of a value without the fields at `paths`. The empty path drops all of it. */
function withoutFields(context: Context, field: FieldValue, paths: readonly Path[]): FieldValue[] {
  if (paths.length === 0) return [field]
  if (paths.some((path) => path.length === 0)) {
    if (paths.length === 1) return []
    throw analysisError('EXCEPT_OVERLAPPING_COLUMNS', `EXCEPT names ${quoteIdentifier(field.name)} more than once.`)
  }
  const { type } = field.value
  if (type.kind !== 'struct') {
    const message = `EXCEPT names a field of ${quoteIdentifier(field.name)}, which is ${typeName(type)}.`
    throw analysisError('EXCEPT_NESTED_COLUMN_INVALID_TYPE', message)
  }
  const unknown = paths.find(([name]) => !type.fields.some((inner) => context.sameName(inner.name, name)))
  if (unknown) {
    throw analysisError(
      'FIELD_NOT_FOUND',
      `${quoteIdentifier(field.name)} has no field ${quoteIdentifier(unknown[0])}.`,
    )
  }
  const kept = fieldValues(
    context,
    field.value,
    field.value.nullable ? type.fields.map((inner) => ({ ...inner, nullable: true })) : type.fields,
  ).flatMap((inner) => {
    const inside = paths.filter(([name]) => context.sameName(name, inner.name)).map((path) => path.slice(1))
    return withoutFields(context, inner, inside)
  })
  return [{ name: field.name, value: namedStruct(context, kept) }]
}
