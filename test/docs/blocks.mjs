// Finds the examples in the manual. CONTRIBUTING.md, "Write an example", has the rules.
import { readFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const ROOT = fileURLToPath(new URL('../..', import.meta.url))

const FENCE = /^( *)```(\w*)(.*)\n([^]*?)^\1```$/gm
const KINDS = { ts: 'ts', typescript: 'ts', js: 'js', javascript: 'js', sh: 'sh', bash: 'sh', shell: 'sh' }
const RUNS_FLINTFRAME = /(^|[|;&] *)(\w+=\S* +)*(npx )?flintframe\b/m

export function pages() {
  const files = [...readdirSync(ROOT), ...readdirSync(join(ROOT, 'docs'), { recursive: true }).map((f) => `docs/${f}`)]
  return files.filter((file) => /^(README|docs\/.*)\.md$/.test(file)).sort()
}

function blocksOf(text) {
  return [...text.matchAll(FENCE)].map(({ 0: whole, 1: indent, 2: language, 3: info, 4: body, index }) => ({
    language,
    ...Object.fromEntries([...info.matchAll(/\b(needs|file)=(\S+)/g)].map(([, key, value]) => [key, value])),
    code: body.replace(new RegExp(`^${indent}`, 'gm'), ''),
    line: text.slice(0, index).split('\n').length,
    start: index,
    end: index + whole.length,
  }))
}

function kindOf({ language, file, code }) {
  if (file) return 'file'
  return KINDS[language] === 'sh' && !RUNS_FLINTFRAME.test(code) ? undefined : KINDS[language]
}

/** A page's steps in order. Each is a file to write, a shell script, or a program of one block or several. */
export function stepsOf(page) {
  const text = readFileSync(join(ROOT, page), 'utf8')
  const blocks = blocksOf(text)
  const steps = []
  blocks.forEach((block, i) => {
    const kind = kindOf(block)
    if (!kind) return
    const next = blocks[i + 1]
    const hasOutput = next?.language === 'text' && !next.file && text.slice(block.end, next.start).trim() === ''
    const example = { line: block.line, code: block.code, output: hasOutput ? next.code : undefined }
    const isContinued = (kind === 'ts' || kind === 'js') && !/^import |\brequire\(/m.test(block.code)
    const program = isContinued && steps.findLast((step) => step.kind === kind && step.needs === block.needs)
    if (program) program.examples.push(example)
    else steps.push({ page, kind, line: block.line, needs: block.needs, file: block.file, examples: [example] })
  })
  return steps
}

/** Printed between the examples of a program, to tell whose output is whose. */
export const SEPARATOR = '\x1e\n'

/** Each example is nested in the one before, so that it may reuse its names. */
export function sourceOf({ examples }) {
  const opening = `;console.log(${JSON.stringify(SEPARATOR.trim())}); {\n`
  return examples.map(({ code }) => code).join(opening) + '}'.repeat(examples.length - 1)
}
