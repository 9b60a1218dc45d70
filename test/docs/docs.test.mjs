import assert from 'node:assert/strict'
import { join } from 'node:path'
import ts from 'typescript'
import { ROOT, pages, sourceOf, stepsOf } from './blocks.mjs'
import { itRunsExamples } from './run-examples.mjs'

describe("the manual's examples", () => {
  itRunsExamples()

  it("compile strictly against the package's declarations", () => {
    const programs = pages()
      .flatMap(stepsOf)
      .filter(({ kind }) => kind === 'ts')
    const sources = new Map(programs.map((step) => [join(ROOT, `${step.page}-line-${step.line}.mts`), sourceOf(step)]))
    const options = {
      strict: true,
      module: ts.ModuleKind.Node16,
      target: ts.ScriptTarget.ES2022,
      lib: ['lib.es2022.d.ts'],
      types: ['node'],
    }
    const host = ts.createCompilerHost(options)
    const { readFile } = host
    host.readFile = (path) => sources.get(path) ?? readFile(path)
    const program = ts.createProgram([...sources.keys(), join(ROOT, 'test/docs/typed-calls.mts')], options, host)
    const ours = program.getSourceFiles().filter(({ fileName }) => !fileName.includes('node_modules'))
    const problems = ours.flatMap((file) => [
      ...program.getSyntacticDiagnostics(file),
      ...program.getSemanticDiagnostics(file),
    ])
    assert.equal(ts.formatDiagnostics(problems, host), '')
  })
})
