import assert from 'node:assert/strict'
import { readFileSync, readdirSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import ts from 'typescript'
import { publicDeclarations } from '../../scripts/api/public-declarations.mjs'
import { releasedProgram } from './released-program.mjs'

const ROOT = fileURLToPath(new URL('../..', import.meta.url))
const FIXTURES = join(ROOT, 'test/package/fixtures')
const PROGRAM = join(ROOT, 'test/package/released-program.ts')
const OPTIONS = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  module: ts.ModuleKind.Node16,
  target: ts.ScriptTarget.ES2023,
  lib: ['lib.es2023.d.ts'],
  types: ['node'],
}
const require = createRequire(import.meta.url)
const parsed = new Map()

/** `texts` stand in for the files of those paths. */
function compile(root, texts = new Map()) {
  const host = ts.createCompilerHost(OPTIONS, true)
  const { getSourceFile } = host
  host.getSourceFile = (file, options) => {
    if (texts.has(file)) return ts.createSourceFile(file, texts.get(file), options, true)
    return parsed.get(file) ?? parsed.set(file, getSourceFile(file, options)).get(file)
  }
  return ts.createProgram([root], OPTIONS, host)
}

/** Each use that does not compile, with the reason. */
function refusedUses(text, changed = []) {
  const program = compile(PROGRAM, new Map([[PROGRAM, text], ...changed]))
  const file = program.getSourceFile(PROGRAM)
  const lines = text.split('\n')
  return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map((problem) => {
    const line = lines[file.getLineAndCharacterOfPosition(problem.start).line]
    return { use: line.split(' // ').at(-1), why: ts.flattenDiagnosticMessageText(problem.messageText, ' '), line }
  })
}

function missingValues(paths, load = require) {
  const exists = ([entry, ...keys]) => {
    const owner = Object(keys.slice(0, -1).reduce((object, key) => object?.[key], load(entry)))
    return keys.at(-1) in owner || owner[keys.at(-1)] !== undefined
  }
  return paths.filter((path) => !exists(path)).map((path) => path.map(String).join('.'))
}

for (const fixture of readdirSync(FIXTURES).filter((name) => name.startsWith('released-api-'))) {
  describe(`a program written for ${/\d[\d.]*\d/.exec(fixture)}`, function () {
    this.timeout(300_000)
    let released
    /** The file of each importable class that the public types name today. */
    const classFiles = new Map()

    before(() => {
      for (const [statement, { name }] of publicDeclarations(ROOT).statements)
        if (ts.isClassDeclaration(statement) && ts.getCombinedModifierFlags(statement) & ts.ModifierFlags.Export)
          classFiles.set(name, statement.getSourceFile().fileName)
      const program = compile(join(FIXTURES, fixture))
      const file = program.getSourceFile(join(FIXTURES, fixture))
      released = releasedProgram(program.getTypeChecker(), file, (name) => classFiles.get(name)?.replace('.d.ts', ''))
    })

    it('compiles against the built types', () => {
      assert.deepEqual(refusedUses(released.text), [])
    })

    it('finds every function, class and method at run time', () => {
      assert.ok(released.values.length > 2000, `only ${released.values.length} values were looked for`)
      assert.deepEqual(missingValues(released.values), [])
    })

    it('would miss a method that is gone at run time', () => {
      const load = (entry) => ({ ...require(entry), ...(entry === 'flintframe' && { Observation: class {} }) })
      assert.deepEqual(missingValues(released.values, load), ['flintframe.Observation.prototype.get'])
    })

    it('would not compile after any kind of break', () => {
      const breaks = {
        'DataFrame.crossJoin': ['DataFrame', /^ +crossJoin\(.*/m, ''],
        'DataFrame.head': ['DataFrame', /^ +head<[^>]*>\(\).*/m, ''],
        'DataFrame.filter': ['DataFrame', /(filter\(condition: Column) \| string/, '$1'],
        'DataFrame.count': ['DataFrame', /(count\(\): number)/, '$1 | bigint'],
        'DataFrame.checkpoint': ['DataFrame', /( checkpoint\(eager)\?/, '$1'],
        'DataFrame.first': ['DataFrame', /first<[^>]*>\(\).*/, 'first(): Row | null;'],
        'DataFrameReader.text': ['DataFrameReader', /(text\(.*), lineSep\?[^)]*/, '$1'],
        'DataFrameNaFunctions.drop': ['DataFrameNaFunctions', /^ +readonly thresh\?.*/m, ''],
        'TableValuedFunction.stack': ['TableValuedFunction', /^ +stack\(.*/m, ''],
        'flintframe: SparkSession.active': ['SparkSession', /^ +static active\(.*/m, ''],
      }
      const changed = new Map()
      for (const [use, [owner, pattern, replacement]] of Object.entries(breaks)) {
        const file = classFiles.get(owner)
        const text = changed.get(file) ?? readFileSync(file, 'utf8')
        assert.match(text, pattern, `${use} cannot be broken this way`)
        changed.set(file, text.replace(pattern, replacement))
      }
      const refused = new Set(refusedUses(released.text, changed).map(({ use }) => use))
      assert.deepEqual(
        Object.keys(breaks).filter((use) => !refused.has(use)),
        [],
      )
    })
  })
}
