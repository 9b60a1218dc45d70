/** Python's `re`, on JavaScript's engine. */
import { ValueError } from './errors'
import type { Value } from './value'

export const IGNORECASE = 2
export const MULTILINE = 8
export const DOTALL = 16

const WORD = '\\p{L}\\p{N}_'
const BOUNDARY = `(?:(?<=[${WORD}])(?![${WORD}])|(?<![${WORD}])(?=[${WORD}]))`

/** Python's classes cover Unicode, and it lets any punctuation be escaped or, if it means nothing, stand bare. */
const OUTSIDE_CLASS: Readonly<Record<string, string>> = {
  '\\w': `[${WORD}]`,
  '\\W': `[^${WORD}]`,
  '\\b': BOUNDARY,
  '\\A': '(?<![^])',
  '\\Z': '(?![^])',
  '(?P<': '(?<',
  '{': '\\{',
  '}': '\\}',
  ']': '\\]',
}

const plainEscape = (token: string): string =>
  /^\\\W$/su.test(token) ? `\\u{${token.codePointAt(1)?.toString(16)}}` : token

function translateClass(token: string): string {
  const body = token.slice(1, -1).replace(/(?<=\\[wds])-|\\.|[[\]]/gsu, (part) => {
    if (part === '\\w') return WORD
    return part === '\\W' ? '\\0-/:-@\\[-^`\\{-\\xa9' : plainEscape(part.length === 1 ? `\\${part}` : part)
  })
  return `[${body}]`
}

function translate(pattern: string, isMultiline: boolean): string {
  return pattern.replace(
    /\[\^?\]?(?:\\.|[^\]\\])*\]|\\.|\(\?P<|\(\?P=\w+\)|\{\d*,?\d*\}(?<!\{\})|[{}\]$]/gsu,
    (token) => {
      if (token.startsWith('[')) return translateClass(token)
      if (token.startsWith('(?P=')) return `\\k<${token.slice(4, -1)}>`
      if (token === '$') return isMultiline ? token : '(?=\\n?$)'
      return OUTSIDE_CLASS[token] ?? plainEscape(token.replace('{,', '{0,'))
    },
  )
}

export class Match {
  constructor(readonly found: RegExpExecArray) {}

  group(key: number | string = 0, ...more: (number | string)[]): string {
    if (more.length > 0) return [key, ...more].map((each) => this.group(each)) as never
    return (typeof key === 'number' ? this.found[key] : this.found.groups?.[key]) ?? (null as never)
  }

  __getitem__(key: number | string): string {
    return this.group(key)
  }

  groups(): string[] {
    return this.found.slice(1).map((_, i) => this.group(i + 1))
  }

  groupdict(): Map<string, string> {
    return new Map(Object.keys(this.found.groups ?? {}).map((name) => [name, this.group(name)]))
  }

  span(key: number | string = 0): [number, number] {
    const { indices } = this.found
    return (typeof key === 'number' ? indices?.[key] : indices?.groups?.[key]) ?? [-1, -1]
  }

  start(key?: number | string): number {
    return key ? this.span(key)[0] : this.found.index
  }

  end(key?: number | string): number {
    return key ? this.span(key)[1] : this.found.index + this.found[0].length
  }
}

const compiled = new Map<string, RegExp>()
const MAX_COMPILED = 512

/** It holds only text and flags, so it travels to a worker as plain data. */
export class Pattern {
  constructor(
    readonly pattern: string,
    readonly flags = 0,
  ) {}

  search(text: string): Match | null {
    return this.finditer(text)[0] ?? null
  }

  match(text: string): Match | null {
    return anchored(this, '', text)
  }

  fullmatch(text: string): Match | null {
    return anchored(this, '(?![^])', text)
  }

  finditer(text: string): Match[] {
    return Array.from(text.matchAll(regexOf(this, '', 'g')), (found) => new Match(found))
  }

  findall(text: string): Value[] {
    return this.finditer(text).map(({ found }) => {
      const groups = found.slice(1).map((group) => group ?? '')
      return groups.length > 1 ? groups : (groups[0] ?? found[0])
    })
  }

  split(text: string, maxsplit = 0): string[] {
    const matches = this.finditer(text).slice(0, maxsplit || undefined)
    const parts = matches.flatMap((match, i) => [
      text.slice(matches[i - 1]?.end() ?? 0, match.start()),
      ...match.groups(),
    ])
    return [...parts, text.slice(matches.at(-1)?.end() ?? 0)]
  }

  sub(replacement: string | ((match: Match) => string), text: string, count = 0): string {
    const matches = this.finditer(text).slice(0, count || undefined)
    const parts = matches.map((match, i) => {
      const before = text.slice(matches[i - 1]?.end() ?? 0, match.start())
      return before + (typeof replacement === 'string' ? expand(replacement, match) : replacement(match))
    })
    return parts.join('') + text.slice(matches.at(-1)?.end() ?? 0)
  }
}

function regexOf({ pattern, flags }: Pattern, suffix: string, mode: string): RegExp {
  const key = `${mode}${flags}${suffix} ${pattern}`
  const known = compiled.get(key)
  if (known) return known
  const [inline = '', letters = ''] = /^\(\?([ims]+)\)/.exec(pattern) ?? []
  const given = (flags & IGNORECASE ? 'i' : '') + (flags & MULTILINE ? 'm' : '') + (flags & DOTALL ? 's' : '')
  const all = [...new Set(`${letters}${given}${mode}du`)].join('')
  try {
    const regex = new RegExp(`(?:${translate(pattern.slice(inline.length), all.includes('m'))})${suffix}`, all)
    if (compiled.size >= MAX_COMPILED) compiled.clear()
    compiled.set(key, regex)
    return regex
  } catch {
    throw new ValueError(`the pattern ${pattern} is not valid, or uses syntax that JavaScript lacks`)
  }
}

function anchored(pattern: Pattern, suffix: string, text: string): Match | null {
  const regex = regexOf(pattern, suffix, 'y')
  regex.lastIndex = 0
  const found = regex.exec(text)
  return found && new Match(found)
}

function expand(template: string, match: Match): string {
  return template.replace(/\\(?:(\d\d?)|g<(\w+)>|([nt\\]))/g, (_, digits?: string, name?: string, letter?: string) => {
    if (letter) return letter === 'n' ? '\n' : letter === 't' ? '\t' : letter
    const key = digits ?? name ?? ''
    return match.group(/^\d+$/.test(key) ? Number(key) : key) ?? ''
  })
}

/** `re.escape`. */
export function escapeRegex(text: string): string {
  return text.replace(/[()[\]{}?*+\-|^$\\.&~# \t\n\r\v\f]/g, '\\$&')
}

/** `re.compile`. */
export function regex(pattern: string | Pattern, flags = 0): Pattern {
  return typeof pattern === 'string' ? new Pattern(pattern, flags) : pattern
}
