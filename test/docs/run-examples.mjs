import assert from 'node:assert/strict'
import { execFile } from 'node:child_process'
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { promisify } from 'node:util'
import ts from 'typescript'
import { ROOT, SEPARATOR, pages, sourceOf, stepsOf } from './blocks.mjs'

const { bin } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))
/** `npm` does nothing, since what an example would install or build is already here. */
const SHELL_PRELUDE = 'set -eo pipefail; flintframe() { "$NODE" "$CLI" "$@"; }; npx() { "$@"; }; npm() { :; }\n'

/** Inside the checkout, `flintframe` and its dependencies resolve as they do for a user. */
function makeFolder() {
  mkdirSync(join(ROOT, 'out'), { recursive: true })
  const folder = mkdtempSync(join(ROOT, 'out/docs-'))
  for (const name of ['examples', 'node_modules']) symlinkSync(join(ROOT, name), join(folder, name))
  return folder
}

async function execute(cwd, env, command, ...args) {
  const own = { NODE: process.execPath, CLI: join(ROOT, bin?.flintframe ?? ''), FORCE_COLOR: '0', TZ: 'UTC' }
  // An example that lacks its `needs=s3` must fail here, not go looking for a cloud role.
  own.AWS_EC2_METADATA_DISABLED = 'true'
  const running = promisify(execFile)(command, args, { cwd, env: { ...process.env, ...own, ...env }, timeout: 120_000 })
  running.child.stdin.end()
  return (await running).stdout
}

async function outputOf(step, folder, { env, replace = {} }) {
  const source = Object.entries(replace).reduce((text, [from, to]) => text.replaceAll(from, to), sourceOf(step))
  if (step.kind === 'sh') return execute(folder, env, 'bash', '-c', SHELL_PRELUDE + source)
  const isCommonJs = !/^import /m.test(source) && /\brequire\(/.test(source)
  const path = join(folder, step.file ?? `line-${step.line}.${isCommonJs ? 'cjs' : 'mjs'}`)
  mkdirSync(dirname(path), { recursive: true })
  const options = { module: ts.ModuleKind.Preserve, target: ts.ScriptTarget.ES2022 }
  writeFileSync(path, step.kind === 'ts' ? ts.transpile(source, options) : source)
  return step.kind === 'file' ? '' : execute(folder, env, process.execPath, path)
}

/** Blanks at the ends of lines do not count, and `…` stands for anything. */
function assertPrinted(actual, expected) {
  const [printed, shown] = [actual, expected].map((text) => text.replace(/ +$/gm, '').trimEnd())
  const pattern = shown.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replaceAll('…', '[^]*?')
  if (!new RegExp(`^${pattern}$`).test(printed)) assert.equal(printed, shown)
}

/**
 * Declares a test for each example that needs the given server, or none. `prepare` may give `env`, more environment
 * variables, and `replace`, which maps the addresses in the examples to those of the suite's own server.
 */
export function itRunsExamples(needs, prepare = () => ({})) {
  for (const page of pages()) {
    const steps = stepsOf(page).filter((step) => step.kind === 'file' || step.needs === needs)
    if (steps.every(({ kind }) => kind === 'file')) continue
    describe(page, () => {
      let folder
      before(() => void (folder = makeFolder()))
      after(() => rmSync(folder, { recursive: true }))
      for (const step of steps) {
        it(`line ${step.line}`, async () => {
          const outputs = (await outputOf(step, folder, await prepare())).split(SEPARATOR)
          step.examples.forEach(({ output }, i) => output === undefined || assertPrinted(outputs[i], output))
        })
      }
    })
  }
}
