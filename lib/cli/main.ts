#!/usr/bin/env node
import { USAGE_STATUS, UsageError } from './usage'

interface Command {
  readonly usage: string
  readonly summary: string
  /** Each command's code is loaded when it is asked for. It gives the exit status. */
  readonly load: () => (args: string[]) => number | Promise<number>
}

const COMMANDS: Readonly<Record<string, Command>> = {
  port: {
    usage: 'port [job.py | notebook.ipynb | -] [-o job.ts]',
    summary: 'Turn PySpark into TypeScript',
    load: () => (require('./port') as typeof import('./port')).runPort,
  },
  run: {
    usage: 'run job.py [arguments…]',
    summary: 'Port a PySpark program and run it, with no Python',
    load: () => (require('./run') as typeof import('./run')).runProgram,
  },
  verify: {
    usage: 'verify [--python path] job.py [arguments…]',
    summary: 'Run a program on PySpark and here, and print the first difference',
    load: () => (require('./verify') as typeof import('./verify')).runVerify,
  },
}

function helpText(): string {
  const width = Math.max(...Object.values(COMMANDS).map(({ usage }) => usage.length))
  const lines = Object.values(COMMANDS).map(({ usage, summary }) => `  ${usage.padEnd(width)}  ${summary}`)
  const status = 'Exit status: 0 on success, 1 when the work fails or is incomplete, 2 for a wrong command line.'
  return ['Usage: flintframe <command>, or --help, or --version', '', ...lines, '', status].join('\n')
}

async function main([name, ...args]: string[]): Promise<number> {
  if (name === '--version' || name === '-v') {
    console.log((require('../../package.json') as { version: string }).version)
    return 0
  }
  if (name === undefined || ['--help', '-h', 'help'].includes(name)) {
    console.log(helpText())
    return name === undefined ? USAGE_STATUS : 0
  }
  if (!Object.hasOwn(COMMANDS, name)) {
    console.error(`flintframe: there is no command named ${name}.\n\n${helpText()}`)
    return USAGE_STATUS
  }
  const { usage, summary, load } = COMMANDS[name]
  if (args[0] === '--help' || args[0] === '-h') {
    console.log(`Usage: flintframe ${usage}\n\n${summary}.`)
    return 0
  }
  try {
    return await load()(args)
  } catch (error) {
    const isUsage =
      error instanceof UsageError || String((error as NodeJS.ErrnoException).code).startsWith('ERR_PARSE_ARGS')
    console.error(`flintframe ${name}: ${(error as Error).message}${isUsage ? `\nUsage: flintframe ${usage}` : ''}`)
    return isUsage ? USAGE_STATUS : 1
  }
}

// A reader that has seen enough, as `head` soon has, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error
  process.exit()
})

void main(process.argv.slice(2)).then((status) => (process.exitCode ||= status))
