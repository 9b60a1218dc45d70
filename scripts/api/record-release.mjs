// Usage: node scripts/api/record-release.mjs BUILT_PACKAGE > test/package/fixtures/released-api-VERSION.d.ts
//
// Prints what a release's api-report.txt lists, in a form that compiles. The report gives one name to several
// declarations, such as the two `abs`; here each has its own, and each entry point is a namespace of what it exports.
import { resolve } from 'node:path'
import ts from 'typescript'
import { publicDeclarations } from './public-declarations.mjs'

const { checker, targetOf, entries, statements } = publicDeclarations(resolve(process.argv[2]))
const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed })

/** A declaration of ours must not hide one of these from the others. */
const GLOBALS = ['Error', 'Map', 'Set', 'Date', 'Iterator', 'TypeError', 'File', 'Symbol', 'Promise', 'eval', 'self']
const names = new Map()
const taken = new Set(GLOBALS)

function nameOf(symbol) {
  if (names.has(symbol)) return names.get(symbol)
  let name = symbol.name
  for (let n = 2; taken.has(name); n++) name = `${symbol.name}$${n}`
  taken.add(name)
  return names.set(symbol, name).get(symbol)
}

const declared = new Set(statements.values())
const isModule = (symbol) => symbol.declarations?.some(ts.isSourceFile)
const namespaceOf = (entry) => entry.replaceAll('/', '_')

/** The text that stands for a name: a declaration's own name, or an import from another package. */
function replacementOf(node) {
  const symbol = checker.getSymbolAtLocation(node)
  if (!symbol) return undefined
  const target = checker.getMergedSymbol(targetOf(symbol))
  if (declared.has(target)) return nameOf(target)
  const imported = symbol.declarations?.[0]
  const from = imported && ts.findAncestor(imported, ts.isImportDeclaration)?.moduleSpecifier.text
  if (!from || from.startsWith('.')) return undefined
  return `import('${from}')${ts.isImportSpecifier(imported) ? `.${(imported.propertyName ?? imported.name).text}` : ''}`
}

function renamed(node) {
  if (ts.isImportTypeNode(node) && node.argument.literal.text.startsWith('.')) {
    const types = node.typeArguments?.map(renamed)
    const name = ts.factory.createIdentifier(replacementOf(node.qualifier))
    return node.isTypeOf ? ts.factory.createTypeQueryNode(name, types) : ts.factory.createTypeReferenceNode(name, types)
  }
  const isName = ts.isIdentifier(node) || ts.isQualifiedName(node) || ts.isPropertyAccessExpression(node)
  const replacement = isName && replacementOf(node)
  return replacement ? ts.factory.createIdentifier(replacement) : ts.visitEachChild(node, renamed, undefined)
}

function textOf(statement) {
  return printer
    .printNode(ts.EmitHint.Unspecified, renamed(statement), statement.getSourceFile())
    .replace(/^(export )?(declare )?/, 'declare ')
    .replace(/^ *(#private;|private (?!constructor).*)\n/gm, '')
}

/** `export * as F` gives the namespace of the entry point that has the same exports. */
function exportOf(symbol) {
  const target = targetOf(symbol)
  const same = isModule(target) && entries.find(({ symbols }) => symbols[0] === checker.getExportsOfModule(target)[0])
  const name = same ? namespaceOf(same.name) : nameOf(target)
  return name === symbol.name ? name : `${name} as ${symbol.name}`
}

const namespaces = entries.map(
  ({ name, symbols }) =>
    `export declare namespace ${namespaceOf(name)} {\n    export {\n${symbols.map((symbol) => `        ${exportOf(symbol)},\n`).join('')}    };\n}`,
)
const declarations = [...statements]
  .filter(([statement]) => !ts.isModuleDeclaration(statement))
  .map(([statement, symbol]) => [nameOf(symbol), textOf(statement)])
  .sort(([a], [b]) => Number(a > b) - Number(a < b))

console.log(`// The public API of a release, written by scripts/api/record-release.mjs. It is never edited.
/* eslint-disable */
${namespaces.join('\n')}
${declarations.map(([, text]) => text).join('\n')}
export {};`)
