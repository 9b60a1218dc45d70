/** Java's anchors and its dot, which know more line ends than JavaScript's and follow flags that may change midway. */
import type { PatternReader } from './pattern-reader'
import { wordCharacter } from './unicode-properties'

const NOT_INSIDE_CRLF = '(?!(?<=\\r)\\n)'

function lineEnds({ flags }: PatternReader): string {
  return flags.has('d') ? '\\n' : '\\n\\r\\x85\\u2028\\u2029'
}

export function dotSource(reader: PatternReader): string {
  return reader.flags.has('s') ? '[\\s\\S]' : `[^${lineEnds(reader)}]`
}

export function lineStartSource(reader: PatternReader): string {
  if (!reader.flags.has('m')) return '^'
  return `(?<![^${lineEnds(reader)}])(?!$)${reader.flags.has('d') ? '' : NOT_INSIDE_CRLF}`
}

export function lineEndSource(reader: PatternReader, everyLine = reader.flags.has('m')): string {
  if (reader.flags.has('d')) return everyLine ? '(?=\\n|$)' : '(?=\\n?$)'
  return `(?=$|${NOT_INSIDE_CRLF}(?:\\r\\n|[${lineEnds(reader)}])${everyLine ? '' : '$'})`
}

/** The assertion that a backslash and `letter` make, if they make one. */
export function anchorEscape(reader: PatternReader, letter: string): string | undefined {
  const word = wordCharacter(reader)
  if (letter === 'b') return `(?:(?<=${word})(?!${word})|(?<!${word})(?=${word}))`
  if (letter === 'B') return `(?:(?<=${word})(?=${word})|(?<!${word})(?!${word}))`
  if (letter === 'Z') return lineEndSource(reader, false)
  return letter === 'A' ? '^' : letter === 'z' ? '$' : undefined
}
