import { isPlainObject, repr, typeNameOf } from '../../data/repr'
import { isRow } from '../../data/row'
import { isNumeric } from '../../rdd/python/compare'
import { entriesOf, list } from './containers'
import { TypeError, ValueError } from './errors'
import { asFloat, asInt } from './numbers'
import { sorted } from './sequences'
import type { Value } from './value'

/** `json.loads`: objects become `Map`s in the order written, and numbers keep their kind and their digits. */
export function loads(text: string): Value {
  try {
    JSON.parse(text)
  } catch (error) {
    throw new ValueError((error as Error).message)
  }
  const tokens = (text.match(/"(?:[^"\\]|\\.)*"|[\w.+-]+|[[\]{}]/g) ?? []).reverse()
  function read(): unknown {
    const token = tokens.pop() as string
    if (/^-?\d/.test(token)) return /^-?\d+$/.test(token) ? asInt(BigInt(token)) : asFloat(Number(token))
    if (token !== '[' && token !== '{') return JSON.parse(token)
    const items: unknown[] = []
    while (!/^[\]}]/.test(tokens[tokens.length - 1])) items.push(token === '[' ? read() : [read(), read()])
    tokens.pop()
    return token === '[' ? items : new Map(items as [string, unknown][])
  }
  return read()
}

interface DumpOptions {
  readonly indent?: number | null
  readonly sort_keys?: boolean
}

function quoted(text: string): string {
  return JSON.stringify(text).replace(/[^\0-\x7e]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`)
}

/** `json.dumps`, with Python's spacing. */
export function dumps(value: unknown, options: DumpOptions = {}): string {
  const wrap = (open: string, items: string[], close: string): string => {
    if (items.length === 0 || typeof options.indent !== 'number') return open + items.join(', ') + close
    return `${open}\n${items.join(',\n').replace(/^/gm, ' '.repeat(options.indent))}\n${close}`
  }
  if (typeof value === 'string') return quoted(value)
  if (value === null || typeof value === 'boolean') return String(value)
  if (isNumeric(value)) return Number.isFinite(Number(value)) ? repr(value) : String(value)
  if (Array.isArray(value) || isRow(value))
    return wrap(
      '[',
      list(value).map((item) => dumps(item, options)),
      ']',
    )
  if (!(value instanceof Map) && !isPlainObject(value)) {
    throw new TypeError(`Object of type ${typeNameOf(value)} is not JSON serializable`)
  }
  const entries = options.sort_keys ? sorted(entriesOf(value), { key: ([key]) => key }) : entriesOf(value)
  return wrap(
    '{',
    entries.map(([key, item]) => `${quoted(String(key))}: ${dumps(item, options)}`),
    '}',
  )
}
