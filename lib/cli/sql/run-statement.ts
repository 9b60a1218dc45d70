import { once } from 'node:events'
import { setImmediate } from 'node:timers/promises'
import type { FileTables } from './file-tables'
import { OUTPUTS } from './output'
import { tokensOf } from './script'

export interface StatementOptions {
  readonly files: FileTables
  /** The values of `:name` markers. */
  readonly parameters: ReadonlyMap<string, string>
  /** A key of `OUTPUTS`. */
  readonly output: string
  readonly maxRows?: number
}

/** Runs one statement, and prints its result if it has one. */
export async function runStatement(
  text: string,
  { files, parameters, output, maxRows }: StatementOptions,
  signal?: AbortSignal,
): Promise<void> {
  const frame = files.spark.sql(files.resolve(text, parameters), parameters)
  const keys = tokensOf(text).map(({ key }) => key)
  // Spark answers an assignment with a row, which would come between a script's CSV and its reader.
  const isAssignment = keys[0] === 'SET' && (keys[1] === 'TIME' || keys.includes('='))
  if (frame.columns.length === 0 || isAssignment) return
  const isProse = output === 'table' && (keys[0] === 'EXPLAIN' || (keys[0] === 'SHOW' && keys[1] === 'CREATE'))
  const pieces = isProse
    ? frame.collect().map(([lines]) => `${String(lines).trimEnd()}\n`)
    : OUTPUTS[output](frame, maxRows)
  for (const piece of pieces) {
    // Either wait lets the event loop turn, and so deliver Ctrl-C or the news that the reader has gone.
    await (process.stdout.write(piece) ? setImmediate() : once(process.stdout, 'drain'))
    signal?.throwIfAborted()
  }
}
