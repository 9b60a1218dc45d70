import { AnalysisException } from '../../../data/errors/exceptions'
import { STRING } from '../../../data/types/data-types'
import { literal } from '../../../plan/expression'
import { quoteName } from '../../../plan/names'
import type { ColumnName } from '../../../plan/unresolved-expression'
import type { Context } from '../analysis-context'
import { analysisError, qualifiedName, unresolvedColumn } from '../analysis-errors'
import { aliased, resolvedColumn, type Resolved } from '../resolved'
import type { Analyzed, Scope, ScopeColumn } from '../scope'
import { extractValue } from './nested-fields'

/** Whether `prefix` is the whole qualifier or its end. */
export function hasQualifier(context: Context, { qualifier }: ScopeColumn, prefix: readonly string[]): boolean {
  const skipped = qualifier.length - prefix.length
  return skipped >= 0 && prefix.every((part, i) => context.sameName(part, qualifier[skipped + i]))
}

export function columnsNamed(context: Context, columns: readonly ScopeColumn[], name: string): ScopeColumn[] {
  return columns.filter(({ attribute }) => context.sameName(attribute.name, name))
}

type Names = Omit<Scope, 'plan'>

interface Match {
  readonly column: ScopeColumn
  /** The index of the part that names the column. Those before it qualify it, and those after it are fields. */
  readonly at: number
}

/** The longest qualifier wins: `a.b` is column b of table a before it is field b of column a. */
function matchName(
  context: Context,
  columns: readonly ScopeColumn[],
  parts: readonly string[],
  from: number,
): Match | undefined {
  for (let at = parts.length - 1; at >= from; at--) {
    const prefix = parts.slice(0, at)
    const matches = columnsNamed(context, columns, parts[at]).filter((column) => hasQualifier(context, column, prefix))
    if (matches.length === 0) continue
    if (matches.every(({ identity }) => identity === matches[0].identity)) return { column: matches[0], at }
    const name = quoteName(parts)
    const names = matches.map(({ qualifier }) => quoteName([...qualifier, parts[at]])).sort()
    const referenceNames = `[${names.join(', ')}]`
    const message = `${name} could be any of ${referenceNames}. Give each side an alias and qualify the name.`
    throw analysisError('AMBIGUOUS_REFERENCE', message, { name, referenceNames })
  }
  return undefined
}

function matchInScope(context: Context, scope: Names, parts: readonly string[]): Match | undefined {
  const visible = matchName(context, scope.columns, parts, 0) ?? matchName(context, scope.hidden, parts, 1)
  return (
    visible ??
    matchName(
      context,
      scope.hidden.filter((column) => column.isFileMetadata),
      parts,
      0,
    )
  )
}

/** Follows the parts of a name that come after its column's. */
export function followFields(context: Context, base: Resolved, fields: readonly string[]): Resolved {
  if (fields.length === 0) return base
  const step = (from: Resolved, name: string): Resolved =>
    extractValue(context, from, { expr: literal(name, STRING), text: name, plain: true })
  return { ...fields.reduce(step, base), name: fields.at(-1) }
}

function referTo(context: Context, { column, at }: Match, parts: readonly string[]): Resolved {
  return followFields(context, resolvedColumn(column, parts[at]), parts.slice(at + 1))
}

/** The column of its own frame that `df.col(name)` means. */
export function matchInOrigin(context: Context, name: ColumnName): Match {
  const origin = context.analyze(name.origin!)
  const match = matchInScope(context, origin, name.parts)
  if (!match) throw unresolvedColumn(name.parts, origin.columns)
  return match
}

export function withIdentity(scope: Names, identity: number): ScopeColumn | undefined {
  const test = (column: ScopeColumn): boolean => column.identity === identity
  return scope.columns.find(test) ?? scope.hidden.find(test)
}

export function findColumn(context: Context, scope: Names, name: ColumnName): Resolved | undefined {
  if (!name.origin) {
    const match = matchInScope(context, scope, name.parts)
    return match && referTo(context, match, name.parts)
  }
  const { column: source, at } = matchInOrigin(context, name)
  const column = withIdentity(scope, source.identity)
  const found = column && referTo(context, { column, at }, name.parts)
  // In Spark `df['s.p']` is already an alias, which shows in the names that are made from it.
  return found && !found.column ? aliased(found, name.parts.slice(-1)) : found
}

/** A filter or a sort may also name a column that an earlier `select` dropped. */
export function findColumnOrDropped(
  context: Context,
  input: Analyzed,
  name: ColumnName,
  sorts: boolean,
): Resolved | undefined {
  let misfit: AnalysisException | undefined
  for (let scope: Analyzed | undefined = input; scope; scope = scope.below) {
    try {
      const found = findColumn(context, scope, name)
      if (found) return found
    } catch (error) {
      // Spark treats a name that is ambiguous or lacks its field as an unknown one, and looks further down, unless
      // it is in a filter's own input.
      if (!isMisfit(error) || (scope === input && !sorts)) throw error
      misfit ??= error
    }
  }
  if (misfit) throw isAmbiguity(misfit) ? asUnresolved(misfit, name, input.columns) : misfit
  return undefined
}

export function isAmbiguity(error: unknown): error is AnalysisException {
  return error instanceof AnalysisException && error.condition === 'AMBIGUOUS_REFERENCE'
}

/** The name has a column, but not one that will do. */
export function isMisfit(error: unknown): error is AnalysisException {
  const conditions = ['AMBIGUOUS_REFERENCE', 'FIELD_NOT_FOUND', 'INVALID_EXTRACT_BASE_FIELD_TYPE']
  return error instanceof AnalysisException && conditions.includes(error.condition)
}

export function unlessMisfit<T>(find: () => T): T | undefined {
  try {
    return find()
  } catch (error) {
    if (isMisfit(error)) return undefined
    throw error
  }
}

export function asUnresolved(ambiguity: Error, name: ColumnName, columns: readonly ScopeColumn[]): Error {
  const unknown = unresolvedColumn(name.parts, columns)
  return analysisError(unknown.condition, ambiguity.message.replace(/^\S+ /, ''), unknown.getMessageParameters())
}

export function missingColumn(context: Context, scope: Scope, name: ColumnName): Error {
  if (!name.origin) return unresolvedColumn(name.parts, scope.columns)
  const wanted = matchInOrigin(context, name).column.attribute.name
  const hasNamesake = columnsNamed(context, scope.columns, wanted).length > 0
  const input = scope.columns.map((column) => quoteName(qualifiedName(column))).join(', ')
  const advice = hasNamesake
    ? ` One of these has its name but is another column: use F.col('${wanted}') for that one.`
    : ''
  return analysisError(
    `MISSING_ATTRIBUTES.RESOLVED_ATTRIBUTE_${hasNamesake ? 'APPEAR_IN_OPERATION' : 'MISSING_FROM_INPUT'}`,
    `The column ${quoteName(name.parts)} was taken from another DataFrame, and is not among ${input}.${advice}`,
    { missingAttributes: `"${wanted}"`, input },
  )
}
