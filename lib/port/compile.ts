/** Porting for the purpose of running at once, with no TypeScript compiler. */
import { host } from '../host/index'
import type { Language, Rendered } from './output/module'
import type { Block, Statement } from './syntax/ast'
import { isNotebook, parseNotebook } from './syntax/notebook'
import { parsePython } from './syntax/statements'
import { translateProgram } from './translate/program'

export function translateSource(source: string, language: Language): Rendered {
  return translateProgram(isNotebook(source) ? parseNotebook(source) : parsePython(source), language)
}

/** As the Python prompt does, prints the value of each expression that is not inside a function. */
function echoing(block: Block): Block {
  return block.map((statement): Statement => {
    if (statement.kind === 'Expression') return { ...statement, echoes: true }
    if (statement.kind === 'Def' || statement.kind === 'Class' || !('body' in statement)) return statement
    const otherwise = 'otherwise' in statement && { otherwise: echoing(statement.otherwise) }
    return { ...statement, body: echoing(statement.body), ...otherwise }
  })
}

/** The inputs of a session at the Python prompt, as one program that hands each to `runInput(index, run)`. */
export function translateSession(prelude: string, inputs: readonly string[]): Rendered {
  const block = inputs.map((source, index): Statement => ({
    kind: 'Input',
    index,
    body: echoing(parsePython(source)),
    line: 1,
    source,
  }))
  return translateProgram([...parsePython(prelude), ...block], 'javascript')
}

/** Runs ported JavaScript, whose `flintframe` is this very copy. `filename` names it in stack traces. */
export function execute({ text }: Rendered, filename: string, variables: Readonly<Record<string, unknown>> = {}): void {
  const run = host.modules.compile(`'use strict';${text}`, ['require', ...Object.keys(variables)], { filename })
  run(host.modules.load, ...Object.values(variables))
}
