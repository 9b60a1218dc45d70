// Writes api-report.txt: the names that each entry point exports, and every declaration that those lead to, without
// comments. With --print it prints the report instead.
import { readFileSync, writeFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import ts from 'typescript'

const ROOT = fileURLToPath(new URL('..', import.meta.url))
const REPORT = join(ROOT, 'api-report.txt')

const entryPoints = Object.entries(JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).exports)
  .map(([path, conditions]) => [path, conditions.types ?? conditions.default?.types])
  .filter(([, types]) => types)
  .map(([path, types]) => ({ name: `flintframe${path.slice(1)}`, file: join(ROOT, types) }))

// Nothing is type-checked here, so other packages' declarations are left unread.
const options = { module: ts.ModuleKind.Node16, noLib: true, types: [] }
const host = ts.createCompilerHost(options, true)
const { getSourceFile } = host
host.getSourceFile = (file, ...rest) =>
  relative(ROOT, file).startsWith('dist') ? getSourceFile(file, ...rest) : undefined
const program = ts.createProgram(
  entryPoints.map(({ file }) => file),
  options,
  host,
)
const checker = program.getTypeChecker()
const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed })

const targetOf = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)
const isTopLevel = (node) => ts.isSourceFile(node.parent) || ts.isModuleBlock(node.parent)

/** Each public declaration, and the name that it declares. */
const reached = new Map()

function reach(symbol) {
  const { name, declarations = [] } = targetOf(symbol)
  for (const declaration of declarations.filter((node) => !ts.isSourceFile(node))) {
    const statement = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration
    if (!isTopLevel(statement) || reached.has(statement)) continue
    reached.set(statement, name)
    reachNamesIn(statement)
  }
}

function reachNamesIn(node) {
  const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node)
  if (symbol) reach(symbol)
  ts.forEachChild(node, reachNamesIn)
}

/** Gives an entry point's section, and reaches what it exports. */
function exportList({ name, file }) {
  const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
  symbols.forEach(reach)
  const names = symbols.map((symbol) => symbol.name).sort()
  return `## ${name}\n\n${names.join('\n')}\n`
}

/** Where a type is declared is not public, so its path is left out. Unions are sorted: `tsc` varies their order. */
function textOf(statement) {
  return printer
    .printNode(ts.EmitHint.Unspecified, statement, statement.getSourceFile())
    .replace(/^(export )?(declare )?/, '')
    .replace(/import\(["']\.[^)]*\)\./g, '')
    .replace(/^ *(#private;|private .*)\n/gm, '')
    .replaceAll('"', "'")
    .replace(/'[^'\n]*'( \| '[^'\n]*')+/g, (union) => union.split(' | ').sort().join(' | '))
}

const sections = entryPoints.map(exportList)
const declarations = [...reached]
  .map(([statement, name]) => ({ name, text: textOf(statement) }))
  .sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name))
const report = `# The public API. \`npm run generate\` writes this file: see CONTRIBUTING.md before you change it.

${sections.join('\n')}
## Declarations

${declarations.map(({ text }) => text).join('\n')}
`

if (process.argv.includes('--print')) process.stdout.write(report)
else writeFileSync(REPORT, report)
