import { createInterface } from 'node:readline'
import { openHistory } from '../history'
import { catalogNames } from '../shell/completion'
import { type StatementOptions, runStatement } from './run-statement'
import { isFinished, statementsOf } from './script'

const [PROMPT, CONTINUATION] = ['sql> ', '  -> ']
const KEYWORDS = `SELECT FROM WHERE GROUP ORDER HAVING LIMIT JOIN USING DISTINCT UNION WITH CREATE TEMPORARY VIEW TABLE
  TABLES INSERT DESCRIBE EXPLAIN SHOW`.split(/\s+/)

/** Reads statements until `exit` or the end of the input. One that fails does not end it. */
export async function promptForSql(options: StatementOptions): Promise<number> {
  const completer = (line: string): [string[], string] => {
    const word = /\w*$/.exec(line)![0]
    const names = [...catalogNames(options.files.spark), ...KEYWORDS]
    return [names.filter((name) => name.toLowerCase().startsWith(word.toLowerCase())), word]
  }
  const { stdin: input, stdout: output } = process
  const history = openHistory('sql')
  const lines = createInterface({ input, output, completer, ...history.options }).on('history', history.save)
  let [pending, isClosed] = ['', false]
  lines.on('close', () => (isClosed = true))
  const ask = (): void => {
    if (isClosed) return
    lines.setPrompt(pending === '' ? PROMPT : CONTINUATION)
    lines.prompt()
  }
  lines.on('SIGINT', () => {
    pending = ''
    lines.write(null, { ctrl: true, name: 'e' })
    lines.write(null, { ctrl: true, name: 'u' })
    output.write('\n')
    ask()
  })
  console.log('End a statement with ;. Tab completes names, Ctrl-C cancels, and Ctrl-D leaves.')
  ask()
  for await (const line of lines) {
    if (pending === '' && /^\s*(exit|quit)\s*;?\s*$/i.test(line)) break
    pending += `${line}\n`
    if (isFinished(pending)) {
      const script = pending
      pending = ''
      await runTyped(script, options)
    }
    ask()
  }
  if (isClosed) output.write('\n')
  lines.close()
  if (pending === '') return 0
  throw new Error('the input ended inside a statement, which was not run. End it with ;.')
}

/** Out of raw mode, Ctrl-C is a signal again, which cancels the job. */
async function runTyped(script: string, options: StatementOptions): Promise<void> {
  const { stdin } = process
  const wasRaw = stdin.isRaw
  const cancel = new AbortController()
  const interrupt = (): void => cancel.abort()
  process.on('SIGINT', interrupt)
  if (wasRaw) stdin.setRawMode(false)
  try {
    for (const { text } of statementsOf(script)) await runStatement(text, options, cancel.signal)
  } catch (error) {
    console.error((error as Error).message)
  } finally {
    if (wasRaw) stdin.setRawMode(true)
    process.off('SIGINT', interrupt)
  }
}
