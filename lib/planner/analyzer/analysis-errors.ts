import { AnalysisException, type MessageParameters } from '../../data/errors/exceptions'
import { editDistance } from '../../data/errors/suggestions'
import { quoteIdentifier, sqlString, type DataType } from '../../data/types/data-types'
import { quoteName } from '../../plan/names'
import type { ScopeColumn } from './scope'

export function analysisError(condition: string, message: string, parameters?: MessageParameters): AnalysisException {
  return new AnalysisException(condition, message, { parameters })
}

export function qualifiedName({ qualifier, attribute }: ScopeColumn): string[] {
  return [...qualifier, attribute.name]
}

export function typeName(type: DataType): string {
  return `"${sqlString(type)}"`
}

const MAX_SUGGESTIONS = 5

export function unresolvedColumn(parts: readonly string[], candidates: readonly ScopeColumn[]): AnalysisException {
  const objectName = quoteName(parts)
  if (candidates.length === 0) {
    const message = `There is no column named ${objectName}, nor any other column here.`
    return analysisError('UNRESOLVED_COLUMN.WITHOUT_SUGGESTION', message, { objectName })
  }
  // Qualifiers are shown if the user wrote one, or if they tell the candidates apart.
  const qualified = parts.length > 1 || new Set(candidates.map(({ qualifier }) => quoteName(qualifier))).size > 1
  const proposal = candidates
    .map((column) => quoteName(qualified ? qualifiedName(column) : [column.attribute.name]))
    .map((name) => ({ name, distance: editDistance(name, objectName) }))
    .sort((a, b) => a.distance - b.distance)
    .slice(0, MAX_SUGGESTIONS)
    .map(({ name }) => name)
    .join(', ')
  const message = `There is no column named ${objectName}. The nearest names are ${proposal}.`
  return analysisError('UNRESOLVED_COLUMN.WITH_SUGGESTION', message, { objectName, proposal })
}

/** For the methods that take a column's plain name. */
export function columnNotAmong(name: string, columns: readonly ScopeColumn[]): AnalysisException {
  const fieldNames = columns.map(({ attribute }) => attribute.name).join(', ')
  const message = `There is no column named ${quoteIdentifier(name)}. The columns are ${fieldNames}.`
  return analysisError('UNRESOLVED_COLUMN_AMONG_FIELD_NAMES', message, { colName: name, fieldNames })
}

export function tableNotFound(parts: readonly string[]): AnalysisException {
  const relationName = quoteName(parts)
  const message = `There is no table or view named ${relationName}. SHOW TABLES lists those that exist.`
  return analysisError('TABLE_OR_VIEW_NOT_FOUND', message, { relationName })
}
