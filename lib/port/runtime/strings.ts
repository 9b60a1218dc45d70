/** The methods of `str` that differ from JavaScript's. */
import { ValueError } from './errors'
import { aligned } from './format'

export function split(text: string, separator?: string | null, maxsplit = -1): string[] {
  if (separator === '') throw new ValueError('empty separator')
  if (typeof separator === 'string') {
    const parts = text.split(separator)
    return maxsplit < 0 || parts.length <= maxsplit
      ? parts
      : [...parts.slice(0, maxsplit), parts.slice(maxsplit).join(separator)]
  }
  if (maxsplit < 0) return text.match(/\S+/g) ?? []
  const words = [...text.matchAll(/\S+/g)].slice(0, maxsplit + 1)
  return words.map((word, i) => (i === maxsplit ? text.slice(word.index) : word[0]))
}

const reversed = (text: string): string => [...text].reverse().join('')

export function rsplit(text: string, separator?: string | null, maxsplit = -1): string[] {
  return split(reversed(text), separator && reversed(separator), maxsplit)
    .map(reversed)
    .reverse()
}

export function splitlines(text: string): string[] {
  const lines = text.split(/\r\n|[\n\r]/)
  return lines.at(-1) === '' ? lines.slice(0, -1) : lines
}

export function lstrip(text: string, chars?: string | null): string {
  if (typeof chars !== 'string') return text.trimStart()
  const letters = [...text]
  const start = letters.findIndex((letter) => !chars.includes(letter))
  return start < 0 ? '' : letters.slice(start).join('')
}

export const rstrip = (text: string, chars?: string | null): string => reversed(lstrip(reversed(text), chars))
export const strip = (text: string, chars?: string | null): string => rstrip(lstrip(text, chars), chars)

export function replace(text: string, old: string, replacement: string, count = -1): string {
  let done = 0
  return text.replaceAll(old, () => (count < 0 || done++ < count ? replacement : old))
}

export function partition(text: string, separator: string): [string, string, string] {
  const at = text.indexOf(separator)
  return at < 0 ? [text, '', ''] : [text.slice(0, at), separator, text.slice(at + separator.length)]
}

export function rpartition(text: string, separator: string): [string, string, string] {
  const at = text.lastIndexOf(separator)
  return at < 0 ? ['', '', text] : [text.slice(0, at), separator, text.slice(at + separator.length)]
}

export function capitalize(text: string): string {
  return text.toLowerCase().replace(/^./u, (first) => first.toUpperCase())
}

export const title = (text: string): string => text.replace(/\p{L}+/gu, capitalize)
export const ljust = (text: string, width: number, fill = ' '): string => aligned('', text, '<', fill, width)
export const rjust = (text: string, width: number, fill = ' '): string => aligned('', text, '>', fill, width)

export function center(text: string, width: number, fill = ' '): string {
  // Of an odd gap, the extra character goes on the left when the width is odd.
  const leans = width % 2 === 1 && (width - [...text].length) % 2 === 1 && width > text.length
  return aligned('', leans ? fill + text : text, '^', fill, width)
}

export function zfill(text: string, width: number): string {
  const sign = /^[+-]?/.exec(text)?.[0] ?? ''
  return aligned(sign, text.slice(sign.length), '=', '0', width)
}

/** `str.maketrans`. */
export function maketrans(from: string, to: string, dropped = ''): Map<number, string | null> {
  const entry = (char: string, value: string | null): [number, string | null] => [char.codePointAt(0) as number, value]
  return new Map([
    ...[...from].map((char, i) => entry(char, [...to][i])),
    ...[...dropped].map((char) => entry(char, null)),
  ])
}
