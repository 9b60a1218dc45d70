/** The paths of `get_json_object`, whose wildcards follow Hive rather than any standard. */
import type { JsonCursor, Token } from '../../data/json/json-cursor'
import { copyJson } from '../../records/json/copy-json'

const EVERY = Symbol('every element')
export type JsonPath = readonly (string | number | typeof EVERY)[]

const STEP = /\[(\*|\s*\d+)\]|\.\s*([^.[]+)|\s*\['\s*([^']+)'\]/gy

/** `undefined` for a path that is malformed, or has a wildcard for a key: either finds nothing. */
export function parseJsonPath(text: string): JsonPath | undefined {
  if (!text.startsWith('$')) return undefined
  const steps = [...text.slice(1).matchAll(STEP)]
  const length = steps.reduce((sum, [step]) => sum + step.length, 1)
  if (length < text.length || steps.some(([step]) => step.startsWith('.*') || step === "['*']")) return undefined
  return steps.map(([, index, name, quoted]) => name ?? quoted ?? (index === '*' ? EVERY : Number(index)))
}

/** `raw`: a string is without quotes. `flat`: arrays are replaced by their elements. */
type Style = 'raw' | 'quoted' | 'flat'

export function extractJson(cursor: JsonCursor, path: JsonPath): string | null {
  const found: string[] = []
  const token = cursor.next()
  return token !== 'end' && visit(cursor, token, path, 'raw', found) ? found.join(' ') : null
}

/** Reads the value that `token` began, adds what `path` finds in it to `found`, and says whether anything matched. */
function visit(cursor: JsonCursor, token: Token, path: JsonPath, style: Style, found: string[]): boolean {
  const [step] = path
  if (step === undefined) {
    if (token === 'array' && style === 'flat') return visitElements(cursor, path, style, found) > 0
    found.push(token === 'string' && style === 'raw' ? cursor.string() : copyJson(cursor, token))
    return true
  }
  if (token === 'array' && step === EVERY) return visitEvery(cursor, path.slice(1), style, found)
  let matched = false
  if (token === 'object' && typeof step === 'string') {
    for (let key; (key = cursor.nextKey(step)) !== undefined;) {
      const member = cursor.next()
      if (matched || key !== step || member === 'null') cursor.skip(member)
      else matched = visit(cursor, member, path.slice(1), style, found)
    }
  } else if (token === 'array' && typeof step === 'number') {
    for (let index = 0; cursor.nextElement(); index++) {
      if (index !== step) cursor.skip(cursor.next())
      else matched = visit(cursor, cursor.next(), path.slice(1), path[1] === EVERY ? 'quoted' : style, found)
    }
  } else cursor.skip(token)
  return matched
}

function visitElements(cursor: JsonCursor, path: JsonPath, style: Style, found: string[]): number {
  let matches = 0
  while (cursor.nextElement()) if (visit(cursor, cursor.next(), path, style, found)) matches++
  return matches
}

/** Two wildcards in a row flatten. The outermost wildcard gives a lone match without brackets. */
function visitEvery(cursor: JsonCursor, rest: JsonPath, style: Style, found: string[]): boolean {
  const flattens = rest[0] === EVERY
  const inner: string[] = []
  const matches = visitElements(
    cursor,
    flattens ? rest.slice(1) : rest,
    flattens || style === 'flat' ? 'flat' : 'quoted',
    inner,
  )
  if (flattens || style === 'quoted' || matches > 1) found.push(`[${inner.join(',')}]`)
  else if (matches === 1) found.push(inner.join(','))
  return matches > 0
}
