import { AnalysisException } from '../data/errors'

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
