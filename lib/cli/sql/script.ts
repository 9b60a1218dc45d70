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

/** Cuts at the semicolons that are outside strings, names and comments. A `BEGIN` block runs to the script's end. */
export function statementsOf(script: string): ScriptStatement[] {
  const statements: ScriptStatement[] = []
  let first: Token | undefined
  let [line, counted] = [1, 0]
  for (const token of tokensOf(script)) {
    if (token.kind !== 'end' && (token.key !== ';' || first?.key === 'BEGIN')) first ??= token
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
    const keys = tokensOf(script).map(({ key }) => key)
    return (keys.at(-2) ?? ';') === ';' && !keys.some((key) => /^['"`]$/.test(key))
  } catch (error) {
    if (error instanceof ParseException) return false
    throw error
  }
}
