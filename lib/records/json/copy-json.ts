import type { JsonCursor, Token } from '../../data/json/json-cursor'
import { quoteJson } from '../../data/json/quote-json'
import { floatJson } from '../../semantics/casts/float-text'

/** The rest of the value that `token` began, written again without white space. As in Spark, fractions become doubles. */
export function copyJson(cursor: JsonCursor, token: Token): string {
  const parts: string[] = []
  switch (token) {
    case 'object':
      for (let key; (key = cursor.nextKey()) !== undefined;)
        parts.push(`${quoteJson(key)}:${copyJson(cursor, cursor.next())}`)
      return `{${parts.join(',')}}`
    case 'array':
      while (cursor.nextElement()) parts.push(copyJson(cursor, cursor.next()))
      return `[${parts.join(',')}]`
    case 'string':
      return quoteJson(cursor.string())
    case 'integer':
      return String(cursor.integer())
    case 'fraction':
    case 'nonNumber':
      return floatJson(cursor.double())
    default:
      return cursor.source()
  }
}

/** `copyJson`, but a string is without its quotes. */
export function textOfJson(cursor: JsonCursor, token: Token): string {
  return token === 'string' ? cursor.string() : copyJson(cursor, token)
}
