import { AnalysisException } from '../data/errors/exceptions'
import { quoteIdentifier } from '../data/types/data-types'

const NAME_PART = /`((?:[^`]|``)*)`(?=\.|$)|([^.`]+)(?=\.|$)/y

/** Splits a column name at its dots. Backquotes protect a part, and a doubled one stands for itself. */
export function parseAttributeName(name: string): string[] {
  if (name === '' || !/[.`]/.test(name)) return [name]
  const parts: string[] = []
  for (let at = 0; at <= name.length; at = NAME_PART.lastIndex + 1) {
    NAME_PART.lastIndex = at
    const match = NAME_PART.exec(name)
    if (!match) {
      const message = `The name ${name} is malformed. Put backquotes around a whole part, and double any inside it.`
      throw new AnalysisException('INVALID_ATTRIBUTE_NAME_SYNTAX', message, { parameters: { name } })
    }
    parts.push(match[2] ?? match[1].replaceAll('``', '`'))
  }
  return parts
}

export function checkDistinctNames(names: readonly string[], key: (name: string) => string): void {
  const seen = new Set<string>()
  for (const name of names) {
    if (seen.has(key(name))) {
      const columnName = quoteIdentifier(key(name))
      const message = `There are two columns named ${columnName}. Rename one of them.`
      throw new AnalysisException('COLUMN_ALREADY_EXISTS', message, { parameters: { columnName } })
    }
    seen.add(key(name))
  }
}

/** Quoted part by part, so that a name is never read as more SQL. */
export function quoteName(parts: readonly string[]): string {
  return parts.map(quoteIdentifier).join('.')
}

/** A SQL string literal. */
export function quoteText(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&')}'`
}

/** A literal for a query that we send. A cluster fills in `${env:…}` even between quotes, so the brace is escaped. */
export function quoteValue(text: string): string {
  return quoteText(text).replaceAll('${', '$\\{')
}
