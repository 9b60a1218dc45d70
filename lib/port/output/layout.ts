import { CLOSE, END, LINE, OPEN, RAW_NEWLINE, SOFT, SOURCE_LINE, SPACED_END } from './marks'

const WIDTH = 120
const FLAT: Readonly<Record<string, string>> = { [SOFT]: '', [LINE]: ' ', [END]: '', [SPACED_END]: ' ' }
const TOKENS = new RegExp(
  `([${OPEN}${CLOSE}${SOFT}${LINE}${END}${SPACED_END}${RAW_NEWLINE}\n]|${SOURCE_LINE.source.replace(/[()]/g, '')})`,
)
/** A list of nothing but numbers fills its lines. */
const NUMBER = /^-?[\d.]+,?$/

interface Group {
  readonly isBroken: boolean
  /** The indentation of the line on which it opened. */
  readonly indent: string
}

export interface Layout {
  readonly text: string
  /** For each line of the text, the line of Python that it came from. */
  readonly sourceLines: readonly number[]
}

/** Breaks each group that does not fit its line, outermost first. */
export function layOut(marked: string): Layout {
  const tokens = marked.split(TOKENS).filter((token) => token !== '')
  const [lines, sourceLines, groups]: [string[], number[], Group[]] = [[], [], []]
  let [line, sourceLine] = ['', 0]
  const newLine = (start: string): void => {
    lines.push(line)
    sourceLines.push(sourceLine)
    line = start
  }
  tokens.forEach((token, i) => {
    const group = groups.at(-1)
    if (token === OPEN) {
      const isBroken = group?.isBroken !== false && !fits(tokens, i, WIDTH - line.length)
      groups.push({ isBroken, indent: /^ */.exec(line)?.[0] ?? '' })
    } else if (token === CLOSE) groups.pop()
    else if (token === RAW_NEWLINE) newLine('')
    else if (token === '\n') newLine('')
    else if (isSourceLine(token)) sourceLine = Number(token.slice(1, -1))
    else if (!Object.hasOwn(FLAT, token)) line += token
    else if (!group?.isBroken || (token === LINE && fillsLine(tokens, i, line))) line += FLAT[token]
    else if (token === SOFT || token === LINE) newLine(`${group.indent}  `)
    else {
      if (!/^\s*\.\.\./.test(line)) line += ','
      newLine(group.indent)
    }
  })
  newLine('')
  return { text: lines.join('\n'), sourceLines }
}

function isSourceLine(token: string): boolean {
  return token.search(SOURCE_LINE) === 0
}

function fillsLine(tokens: readonly string[], at: number, line: string): boolean {
  return NUMBER.test(tokens[at - 1]) && NUMBER.test(tokens[at + 1]) && line.length + tokens[at + 1].length + 2 <= WIDTH
}

/** Whether the group that opens here fits, with what follows it up to the next place to break. */
function fits(tokens: readonly string[], start: number, width: number): boolean {
  let [left, depth, isClosed] = [width, 0, false]
  for (let i = start; i < tokens.length && left >= 0; i++) {
    const token = tokens[i]
    if (token === '\n' || token === RAW_NEWLINE || token.startsWith(' // ')) return true
    if (token === OPEN) depth++
    else if (token === CLOSE) isClosed ||= --depth === 0
    else if (!Object.hasOwn(FLAT, token)) left -= isSourceLine(token) ? 0 : token.length
    else if (isClosed) return true
    else left -= FLAT[token].length
  }
  return left >= 0
}
