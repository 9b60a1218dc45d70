import { fileURLToPath } from 'node:url'
import ts from 'typescript'

const OPTIONS = {
  strict: true,
  noEmit: true,
  noUnusedLocals: true,
  skipLibCheck: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.Node16,
  types: ['node'],
}

/** The compiler's errors in modules given by name. A variable that the Python did not use either is none. */
export function typeErrorsOf(modules) {
  const pathOf = (name) => fileURLToPath(new URL(`${name.replace(/\W/g, '-')}.mts`, import.meta.url))
  const texts = new Map(Object.entries(modules).map(([name, code]) => [pathOf(name), code]))
  const host = ts.createCompilerHost(OPTIONS)
  const { readFile } = host
  host.readFile = (path) => texts.get(path) ?? readFile(path)
  const diagnostics = ts.getPreEmitDiagnostics(ts.createProgram([...texts.keys()], OPTIONS, host))
  return diagnostics.flatMap(({ file, start, messageText, reportsUnnecessary }) => {
    const line = file?.text.split('\n')[file.getLineAndCharacterOfPosition(start).line] ?? ''
    if (reportsUnnecessary && !line.startsWith('import')) return []
    return [`${ts.flattenDiagnosticMessageText(messageText, '\n')}\n  in: ${line.trim()}`]
  })
}
