import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { text } from 'node:stream/consumers'
import { fileURLToPath } from 'node:url'

export const MAIN = fileURLToPath(new URL('../../../dist/cli/main.js', import.meta.url))

/** Gives a suite a folder that holds `files`, and ways to run the command there. */
export function useCommand(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'flintframe-cli-'))
  before(() => {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true })
      writeFileSync(join(folder, name), content)
    }
  })
  after(() => rmSync(folder, { recursive: true }))
  const env = { ...process.env, TZ: 'UTC', SPARK_REMOTE: '', FLINTFRAME_HISTORY: join(folder, 'history') }
  const start = (args, flags = []) => spawn(process.execPath, [...flags, MAIN, ...args], { cwd: folder, env })
  async function run(args, input = '') {
    const child = start(args)
    child.stdin.on('error', () => {}).end(input)
    const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'exit')])
    return { stdout, stderr, status }
  }

  /** A prompt that takes its pipes for a terminal. `type` gives what was printed up to the awaited text. */
  function prompt(args) {
    const child = start(
      [...args, '-i'],
      ['--import', 'data:text/javascript,process.stdout.isTTY=true;process.env.TERM="xterm"'],
    )
    let printed = ''
    const closed = once(child, 'close')
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (data) => child.emit('printed', (printed += data)))
    return {
      async type(keys, awaited) {
        printed = ''
        child.stdin.write(keys)
        while (!awaited.test(printed)) {
          await once(child, 'printed', { signal: AbortSignal.timeout(50_000) }).catch(() => {
            child.kill()
            throw new Error(`${awaited} was not printed, but ${JSON.stringify(printed)}`)
          })
        }
        return printed
      },
      async leave() {
        child.stdin.end()
        return (await closed)[0]
      },
    }
  }
  return { folder, start, run, prompt }
}
