#!/usr/bin/env node
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { lazy } from '../host/lazy'
import { USAGE_STATUS, UsageError } from './usage'

const sqlModule = lazy<typeof import('./sql/index')>(() => require('./sql/index'))
const shellModule = lazy<typeof import('./shell/index')>(() => require('./shell/index'))
const lessonsModule = lazy<typeof import('./lessons/index')>(() => require('./lessons/index'))
const portModule = lazy<typeof import('./port')>(() => require('./port'))
const runModule = lazy<typeof import('./run')>(() => require('./run'))
const verifyModule = lazy<typeof import('./verify')>(() => require('./verify'))

interface Command {
  readonly usage: string
  readonly summary: string
  /** What each option does, for the command's own help. */
  readonly options?: Readonly<Record<string, string>>
  /** Each command's code is loaded when it is asked for. It gives the exit status. */
  readonly load: () => (args: string[]) => number | Promise<number>
}

const SESSION_OPTIONS = {
  '-t, --table [name=]path': 'A file, folder or glob as a view (repeatable, as are all that take =)',
  '--input format': "The files' format, where their names do not tell",
  '--option key=value': 'An option for the reader, such as header=false',
  '-c, --conf key=value': 'A setting of the session',
  '--master local[N]': 'Partition as N cores would',
  '--remote sc://host:port': 'Run on a Spark cluster',
  '-i, --interactive': 'Prompt even if the input is not a terminal',
}

const COMMANDS: Readonly<Record<string, Command>> = {
  sql: {
    usage: 'sql [options] ["SELECT * FROM \'data.csv\'"]',
    summary: 'Query files. Without SQL, prompt or read standard input',
    options: {
      '-f, --file script.sql': 'Read the statements from a file',
      '-o, --output format': 'table (the default), vertical, csv, tsv, json or jsonl',
      '-n, --max-rows N': 'Print at most N rows of a result. A table stops at 100 without it',
      '-p, --param name=value': 'The string that :name stands for',
      ...SESSION_OPTIONS,
    },
    load: () => sqlModule().runSql,
  },
  shell: {
    usage: 'shell [options]',
    summary: 'Start a JavaScript prompt with spark, sc and F',
    options: SESSION_OPTIONS,
    load: () => shellModule().runShell,
  },
  lesson: {
    usage: 'lesson [number]',
    summary: 'List the lessons on partitions, or run one',
    load: () => lessonsModule().runLessons,
  },
  port: {
    usage: 'port [job.py | notebook.ipynb | -] [-o job.ts]',
    summary: 'Turn PySpark into TypeScript',
    load: () => portModule().runPort,
  },
  run: {
    usage: 'run job.py [arguments…]',
    summary: 'Port a PySpark program and run it, with no Python',
    load: () => runModule().runProgram,
  },
  verify: {
    usage: 'verify [--python path] job.py [arguments…]',
    summary: 'Run a program on PySpark and here, and print the first difference',
    load: () => verifyModule().runVerify,
  },
}

/** What a shell reports of a process that Ctrl-C ended. */
const INTERRUPTED_STATUS = 130

function columns(rows: readonly (readonly [string, string])[]): string[] {
  const width = Math.max(...rows.map(([left]) => left.length))
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`)
}

function helpText(): string {
  const lines = columns(Object.values(COMMANDS).map(({ usage, summary }) => [usage, summary]))
  const status = 'Exit status: 0 on success, 1 when the work fails or is incomplete, 2 for a wrong command line.'
  return ['Usage: flintframe <command> [--help], or --version', '', ...lines, '', status].join('\n')
}

async function main([name, ...args]: string[]): Promise<number> {
  if (name === '--version' || name === '-v') {
    console.log(JSON.parse(readFileSync(join(__dirname, '../../package.json'), 'utf8')).version)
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
  const { usage, summary, options, load } = COMMANDS[name]
  if (args[0] === '--help' || args[0] === '-h') {
    console.log(`Usage: flintframe ${usage}\n\n${summary}.`)
    if (options) console.log(['', ...columns(Object.entries(options))].join('\n'))
    return 0
  }
  try {
    return await load()(args)
  } catch (error) {
    const isUsage =
      error instanceof UsageError || String((error as NodeJS.ErrnoException).code).startsWith('ERR_PARSE_ARGS')
    console.error(`flintframe ${name}: ${(error as Error).message}${isUsage ? `\nUsage: flintframe ${usage}` : ''}`)
    if (isUsage) return USAGE_STATUS
    return /^(SPARK_JOB_CANCELLED|OPERATION_CANCELED)$/.test(Object(error).condition) ? INTERRUPTED_STATUS : 1
  }
}

// A reader that has seen enough, as `head` soon has, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error
  process.exit()
})

void main(process.argv.slice(2)).then((status) => (process.exitCode ||= status))
