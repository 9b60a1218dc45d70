import { Decimal } from '../../data/js/decimal'
import { isPlainObject, repr, typeNameOf } from '../../data/js/repr'
import { isRow } from '../../data/js/row'
import { isNumeric } from '../../rdd/python/python-compare'
import { entriesOf, list } from './containers'
import { JSONDecodeError, TypeError } from './errors'
import { asFloat, asInt } from './numbers'
import { sorted } from './sequences'
import type { Value } from './value'

/** `json.loads`: objects become `Map`s in the order written, and numbers keep their kind and their digits. */
export function loads(text: string): Value {
  if (typeof text !== 'string') throw new TypeError(`the JSON object must be str, not ${typeNameOf(text)}`)
  try {
    JSON.parse(text)
  } catch (error) {
    throw new JSONDecodeError((error as Error).message)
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
  readonly separators?: readonly string[]
  readonly ensure_ascii?: boolean
  readonly default?: (value: Value) => unknown
}

function quoted(text: string, { ensure_ascii = true }: DumpOptions): string {
  if (!ensure_ascii) return JSON.stringify(text)
  return JSON.stringify(text).replace(/[^\0-\x7e]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`)
}

/** `json.dumps`, with Python's spacing. */
export function dumps(value: unknown, options: DumpOptions = {}): string {
  const [comma, colon] = options.separators ?? [', ', ': ']
  const wrap = (open: string, items: string[], close: string): string => {
    if (items.length === 0 || typeof options.indent !== 'number') return open + items.join(comma) + close
    return `${open}\n${items.join(',\n').replace(/^/gm, ' '.repeat(options.indent))}\n${close}`
  }
  if (typeof value === 'string') return quoted(value, options)
  if (value === null || typeof value === 'boolean') return String(value)
  if (isNumeric(value) && !(value instanceof Decimal))
    return Number.isFinite(Number(value)) ? repr(value) : String(value)
  if (Array.isArray(value) || isRow(value))
    return wrap(
      '[',
      list(value).map((item) => dumps(item, options)),
      ']',
    )
  if (!(value instanceof Map) && !isPlainObject(value)) {
    if (options.default) return dumps(options.default(value), options)
    throw new TypeError(`Object of type ${typeNameOf(value)} is not JSON serializable`)
  }
  const entries = options.sort_keys ? sorted(entriesOf(value), { key: ([key]) => key }) : entriesOf(value)
  return wrap(
    '{',
    entries.map(([key, item]) => `${quoted(String(key), options)}${colon}${dumps(item, options)}`),
    '}',
  )
}
