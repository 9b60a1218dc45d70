// Runs the suite's files in a child process, so that a hang or a crash costs only its own statement.
import { fork } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

const PATIENCE_SECONDS = 120

export const CLASSES = ['wrong-rows', 'other-schema', 'accepted', 'refused', 'other-condition', 'crashed']

export class Replay {
  /** The harness's settings that flintframe refused. The statements ran without them. */
  ignoredSettings = new Set()
  #folder = mkdtempSync(join(tmpdir(), 'flintframe-sql-suite-'))
  #child

  /** A statement agrees only if it does so under every set of settings. */
  async differencesOf(file) {
    const differences = new Map()
    for (const settings of file.runs)
      for await (const difference of this.#run(file, settings))
        if (!differences.has(difference.statement)) differences.set(difference.statement, { ...difference, settings })
    return [...differences.values()].sort((a, b) => a.statement.ordinal - b.statement.ordinal)
  }

  close() {
    this.#child?.kill()
    rmSync(this.#folder, { recursive: true, force: true, maxRetries: 3 })
  }

  async *#run(file, settings) {
    const refusal = await this.#open(file, settings)
    const commands = []
    const refusedSettings = new Set()
    let firstFailedCommand
    for (const statement of file.statements) {
      const { sql, expected } = statement
      const actual = refusal ?? (await this.#ask({ kind: 'run', sql }))
      const kind = refusal ? 'refused' : classOf(statement, actual)
      const [, verb, key] = /^(set|reset)\s+(spark\.[\w.]+)/i.exec(sql) ?? []
      if (verb?.toLowerCase() === 'set' && kind === 'refused') refusedSettings.add(key)
      else refusedSettings.delete(key)
      const under = refusal
        ? [settings.find(([name]) => refusal.error.message.includes(name))?.[0]]
        : [...refusedSettings]
      if (kind)
        yield { statement, actual, kind: under[0] ? 'refused' : kind, under: under[0], after: firstFailedCommand }
      const isCommand = expected.schema === 'struct<>' || /^set\b/i.test(sql)
      if (isCommand && kind) firstFailedCommand ??= statement.ordinal
      if (!this.#child) {
        await this.#open(file, settings)
        for (const command of commands) await this.#ask({ kind: 'run', sql: command })
      } else if (isCommand) commands.push(sql)
    }
  }

  /** Gives the error, if one of the file's own settings is refused. */
  async #open({ name, statements, folderSettings }, settings) {
    const words = [...new Set(statements.flatMap(({ sql }) => sql.toLowerCase().match(/\w+/g) ?? []))]
    const folder = mkdtempSync(join(this.#folder, 'warehouse-'))
    const answer = await this.#ask({ kind: 'open', name, folder, words, folderSettings, settings })
    if (answer.error) return answer
    for (const key of answer.ignored) this.ignoredSettings.add(key)
  }

  #ask(request) {
    const env = { ...process.env, TZ: 'America/Los_Angeles' }
    const stdio = ['ignore', 'ignore', 'ignore', 'ipc']
    const child = (this.#child ??= fork(new URL('suite-session.mjs', import.meta.url), {
      env,
      stdio,
      cwd: this.#folder,
    }))
    return new Promise((resolve) => {
      const finish = (answer) => {
        clearTimeout(timer)
        child.off('message', finish).off('exit', onExit)
        resolve(answer)
      }
      const lose = (message) => {
        child.kill('SIGKILL')
        this.#child = undefined
        finish({ error: { name: 'Crash', message } })
      }
      const onExit = (code, signal) => lose(`The process ended with ${signal ?? code}.`)
      const timer = setTimeout(lose, PATIENCE_SECONDS * 1000, `No answer in ${PATIENCE_SECONDS} s.`)
      child.on('message', finish).on('exit', onExit).send(request)
    })
  }
}

export function outputOf({ isOrdered }, { lines }) {
  return (isOrdered ? lines : lines.toSorted()).join('\n').trimEnd()
}

/** Nothing when the two agree. */
function classOf(statement, actual) {
  const { expected } = statement
  if (actual.error) {
    if (!actual.error.condition || actual.error.condition === 'INTERNAL_ERROR')
      return expected.error?.condition === 'INTERNAL_ERROR' && actual.error.condition ? undefined : 'crashed'
    if (!expected.error) return 'refused'
    // A plain Java exception has only its class to compare.
    const key = expected.error.condition ? 'condition' : 'name'
    return expected.error[key] === actual.error[key] ? undefined : 'other-condition'
  }
  if (expected.error) return 'accepted'
  // Lines in the very order of the result file agree, whatever was made of the plan's text.
  if (![statement, { isOrdered: true }].some((order) => outputOf(order, actual) === expected.output))
    return 'wrong-rows'
  return actual.schema === expected.schema ? undefined : 'other-schema'
}
