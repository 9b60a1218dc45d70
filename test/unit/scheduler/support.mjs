import { spawn } from 'node:child_process'
import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import tasks from './tasks.cjs'

export const TASKS_PATH = fileURLToPath(new URL('tasks.cjs', import.meta.url))
export const PLACES = Object.entries({ 'the pool': tasks.POOL, 'the calling thread': tasks.INLINE })

/** Gives the enclosing suite sessions and folders that are cleared away after each test. */
export function useFixtures() {
  const cleanUps = []
  afterEach(() => cleanUps.splice(0).forEach((cleanUp) => cleanUp()))
  return {
    open(settings, master) {
      const session = tasks.open(settings, master)
      cleanUps.unshift(() => session.scheduler.stop())
      return session
    },
    folder() {
      const path = mkdtempSync(join(tmpdir(), 'flintframe-test-'))
      cleanUps.push(() => rmSync(path, { recursive: true, force: true }))
      return path
    },
  }
}

export function filesIn(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath ?? entry.path, entry.name))
}

/** The source of a program that calls `main(tasks, argument)`. */
export function program(main, argument) {
  return `(${main})(require(${JSON.stringify(TASKS_PATH)}), ${JSON.stringify(argument)})`
}

/** Runs a command to its end. `onOutput(stdoutSoFar, child)` sees the output as it comes. */
export function runProcess(command, args, { input, onOutput } = {}) {
  const child = spawn(command, args, { timeout: 50_000, killSignal: 'SIGKILL' })
  const output = { stdout: '', stderr: '' }
  child.stdout.on('data', (chunk) => {
    output.stdout += chunk
    onOutput?.(output.stdout, child)
  })
  child.stderr.on('data', (chunk) => (output.stderr += chunk))
  child.stdin.end(input)
  return new Promise((resolve) => child.on('close', (code, signal) => resolve({ ...output, code, signal })))
}

export function runNode(main, argument, options) {
  return runProcess(process.execPath, [...(options?.flags ?? []), '--eval', program(main, argument)], options)
}
