import { ParseException } from '../../data/errors/exceptions'
import { type Token, tokenize } from '../../planner/parser/sql-tokenizer'

export interface ScriptStatement {
  readonly text: string
  /** The line of the script on which it starts, from 1. */
  readonly line: number
}

export function tokensOf(text: string): Token[] {
  return tokenize(text, { doubleQuotedNames: false, keepEscapes: true })
}

const STARTS_NO_BLOCK = /^(FROM|AS|[^\w(])$/
const ENDS_NO_BLOCK = /^(IF|CASE|WHILE|LOOP|REPEAT|FOR)$/

/** For each token, how many BEGIN … END blocks are open after it. BEGIN may also name a column, and END closes a CASE. */
function blockDepths(tokens: readonly Token[]): number[] {
  let depth = 0
  return tokens.map(({ key }, i) => {
    const [before, after] = [tokens[i - 1]?.key ?? ';', tokens[i + 1]?.key ?? '']
    if (key === 'BEGIN' && (depth > 0 ? !/^([.,(]|AS)$/.test(before) : before === ';') && !STARTS_NO_BLOCK.test(after))
      depth++
    else if (key === 'END' && depth > 0 && /^(;|BEGIN|ATOMIC)$/.test(before) && !ENDS_NO_BLOCK.test(after)) depth--
    return depth
  })
}

/** Cuts at the semicolons that are outside strings, names, comments and BEGIN … END blocks. */
export function statementsOf(script: string): ScriptStatement[] {
  const statements: ScriptStatement[] = []
  let first: Token | undefined
  let [line, counted] = [1, 0]
  const tokens = tokensOf(script)
  const depths = blockDepths(tokens)
  for (const [i, token] of tokens.entries()) {
    if (token.kind !== 'end' && (token.key !== ';' || depths[i] > 0)) first ??= token
    else if (first) {
      line += script.slice(counted, first.start).split('\n').length - 1
      counted = first.start
      statements.push({ text: script.slice(first.start, token.start), line })
      first = undefined
    }
  }
  return statements
}

/** Whether what has been typed so far needs no further line. */
export function isFinished(script: string): boolean {
  try {
    const tokens = tokensOf(script)
    if (blockDepths(tokens).at(-1)! > 0) return false
    const keys = tokens.map(({ key }) => key)
    return (keys.at(-2) ?? ';') === ';' && !keys.some((key) => /^['"`]$/.test(key))
  } catch (error) {
    if (error instanceof ParseException) return false
    throw error
  }
}
