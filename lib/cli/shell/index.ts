import { once } from 'node:events'
import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { start, writer, type REPLServer } from 'node:repl'
import { isatty } from 'node:tty'
import { inspect, parseArgs } from 'node:util'
import { runInThisContext } from 'node:vm'
import { openHistory } from '../history'
import { SESSION_OPTIONS, openSession } from '../session'
import { STANDARD_INPUT, readSource } from '../source-text'
import { readsStandardInput } from '../sql/file-tables'
import { UsageError } from '../usage'
import { completeSpark } from './completion'
import * as flintframe from '../../index'

const OPTIONS = { ...SESSION_OPTIONS, interactive: { type: 'boolean', short: 'i' } } as const

/** As `node` does, it runs input that is not a terminal as one program. */
export async function runShell(args: string[]): Promise<number> {
  const { values } = parseArgs({ args, options: OPTIONS })
  if (values.table?.some(readsStandardInput))
    throw new UsageError('standard input gives the code, so it cannot give a table.')
  const { spark } = openSession(values)
  defineGlobals(spark)
  if (!(values.interactive ?? isatty(0))) return runProgram(readSource(STANDARD_INPUT))
  const names = spark.state.engine.isLocal ? 'spark, sc and F' : 'spark and F'
  console.log(`${inspect(spark)} is ready as ${names}. Tab completes, .help lists commands, and Ctrl-D leaves.`)
  await once(startRepl(spark), 'exit')
  return 0
}

function defineGlobals(spark: flintframe.SparkSession): void {
  Object.assign(globalThis, flintframe, { spark }, spark.state.engine.isLocal && { sc: spark.sparkContext })
}

async function runProgram(source: string): Promise<number> {
  Object.assign(globalThis, { require: createRequire(resolve('[stdin]')) })
  try {
    await runInThisContext(`(async () => {\n${source}\n})()`, { filename: '<stdin>', lineOffset: -1 })
    return 0
  } catch (error) {
    const frames = error instanceof Error ? (error.stack?.match(/^ +at .*<stdin>.*$/gm) ?? []) : []
    console.error(
      [error instanceof SyntaxError ? error.stack!.split(/\n +at /)[0] : shown(error), ...frames].join('\n'),
    )
    return 1
  }
}

/** The stack of an error that the user caused is all our own code. */
function shown(error: unknown): string {
  return error instanceof Error ? `${error.name}: ${error.message}` : inspect(error)
}

function startRepl(spark: flintframe.SparkSession): REPLServer {
  const history = openHistory('shell')
  // A context of its own would have its own Array, Date and Map. A preview would ask a cluster at every key.
  const server = start({
    prompt: 'flintframe> ',
    useGlobal: true,
    ignoreUndefined: true,
    breakEvalOnSigint: true,
    preview: false,
    writer: (value) => (value instanceof flintframe.PySparkException ? shown(value) : inspect(value, writer.options)),
    ...history.options,
  })
  const standard = server.completer.bind(server)
  const completer: typeof standard = (line, done) => {
    const completion = completeSpark(spark, line)
    return completion ? done(null, completion) : standard(line, done)
  }
  Object.assign(server, { completer }, history.options).on('history', history.save)
  return server
}
