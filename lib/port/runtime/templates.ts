/** Python's two template syntaxes. The porter turns a literal template into a template literal; others are read here. */
import { ValueError } from './errors'

export interface Slot {
  /** A position or a name, which `.attribute` and `[key]` may follow. */
  readonly key: string
  /** `s`, `r`, or `d` for the truncation that `%d` does. */
  readonly conversion?: string
  readonly spec: readonly Piece[]
}

export type Piece = string | Slot

/** The template of `str.format`. */
export function bracePieces(template: string, counter = { next: 0 }): Piece[] {
  const pattern = /\{\{|\}\}|\{([^{}!:]*)(?:!([rsa]))?(?::((?:[^{}]|\{[^{}]*\})*))?\}|[^{}]+|./gs
  return Array.from(template.matchAll(pattern), ([text, key, conversion, spec = '']): Piece => {
    if (text === '{' || text === '}') throw new ValueError(`Single '${text}' encountered in format string`)
    if (key === undefined) return text === '{{' || text === '}}' ? text[0] : text
    const numbered = /^($|[.[])/.test(key) ? `${counter.next++}${key}` : key
    return { key: numbered, conversion, spec: bracePieces(spec, counter) }
  })
}

/** The template of `%`, with each conversion put as the format spec that does the same. */
export function percentPieces(template: string): Piece[] {
  let next = 0
  const pattern = /%(?:\(([^)]*)\))?([-+ #0]*)(\d*)(\.\d+)?l?(.?)|[^%]+/gs
  return Array.from(template.matchAll(pattern), ([text, name, flags, width, precision = '', type]): Piece => {
    if (type === undefined || type === '%') return type ?? text
    if (!/[srdiuxXoeEfFgG]/.test(type)) throw new ValueError(`unsupported format character '${type}'`)
    const isText = type === 's' || type === 'r'
    const align = width && flags.includes('-') ? '<' : width && isText ? '>' : ''
    const sign = flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : ''
    const marks = isText ? '' : sign + (flags.includes('#') ? '#' : '') + (flags.includes('0') && !align ? '0' : '')
    const conversion = isText ? type : /[diu]/.test(type) ? 'd' : undefined
    const spec = align + marks + width + precision + (conversion ? '' : type)
    return { key: name ?? String(next++), conversion, spec: spec ? [spec] : [] }
  })
}
