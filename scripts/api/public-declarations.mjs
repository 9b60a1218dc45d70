// Finds the declarations that a built package's entry points lead to.
import { readFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import ts from 'typescript'

/** Each entry point's name, as a program imports it, and its declaration file. */
export function entryPointsOf(root) {
  return Object.entries(JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).exports)
    .map(([path, conditions]) => [path, conditions.types ?? conditions.default?.types])
    .filter(([, types]) => types)
    .map(([path, types]) => ({ name: `flintframe${path.slice(1)}`, file: join(root, types) }))
}

/**
 * Gives what each entry point exports, and every statement that those exports name, directly or not, with the symbol
 * that it declares. Nothing is type-checked, so other packages' declarations are left unread.
 */
export function publicDeclarations(root) {
  const options = { module: ts.ModuleKind.Node16, noLib: true, types: [] }
  const host = ts.createCompilerHost(options, true)
  const { getSourceFile } = host
  host.getSourceFile = (file, ...rest) =>
    relative(root, file).startsWith('dist') ? getSourceFile(file, ...rest) : undefined
  const entryPoints = entryPointsOf(root)
  const program = ts.createProgram(
    entryPoints.map(({ file }) => file),
    options,
    host,
  )
  const checker = program.getTypeChecker()
  const targetOf = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)
  const isTopLevel = (node) => ts.isSourceFile(node.parent) || ts.isModuleBlock(node.parent)
  const statements = new Map()

  function reach(symbol) {
    const target = targetOf(symbol)
    for (const declaration of (target.declarations ?? []).filter((node) => !ts.isSourceFile(node))) {
      const statement = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration
      if (!isTopLevel(statement) || statements.has(statement)) continue
      statements.set(statement, target)
      reachNamesIn(statement)
    }
  }

  function reachNamesIn(node) {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node)
    if (symbol) reach(symbol)
    ts.forEachChild(node, reachNamesIn)
  }

  const entries = entryPoints.map(({ name, file }) => {
    const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
    symbols.forEach(reach)
    return { name, symbols }
  })
  return { checker, targetOf, entries, statements }
}
