// Writes api-report.txt: the names that each entry point exports, and every declaration that those lead to, without
// comments. With --print it prints the report instead.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import ts from 'typescript'
import { publicDeclarations } from './api/public-declarations.mjs'

const ROOT = fileURLToPath(new URL('..', import.meta.url))
const REPORT = join(ROOT, 'api-report.txt')

const { entries, statements } = publicDeclarations(ROOT)
const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed })

function exportList({ name, symbols }) {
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

const sections = entries.map(exportList)
const declarations = [...statements]
  .map(([statement, { name }]) => ({ name, text: textOf(statement) }))
  .sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name))
const report = `# The public API. \`npm run generate\` writes this file: see CONTRIBUTING.md before you change it.

${sections.join('\n')}
## Declarations

${declarations.map(({ text }) => text).join('\n')}
`

if (process.argv.includes('--print')) process.stdout.write(report)
else writeFileSync(REPORT, report)
