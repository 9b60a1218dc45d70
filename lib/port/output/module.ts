import { objectText, quote } from './code'
import { layOut, type Layout } from './layout'
import { IMPORT, PROBLEM, TYPE_BRACKETS, TYPE_ONLY, readImport, type Import } from './marks'

/** Something that was not ported. */
export interface Problem {
  /** Its line in the Python, from 1. */
  readonly line: number
  readonly message: string
}

export interface Rendered extends Layout {
  readonly problems: readonly Problem[]
}

/** TypeScript is an ES module. JavaScript is the body of a function that is given `require`. */
export type Language = 'typescript' | 'javascript'

export interface Program {
  /** The comments that open the file, which stay above the imports. */
  readonly header: readonly string[]
  readonly body: readonly string[]
  /** The program's own names, which an import must not take. */
  readonly names: ReadonlySet<string>
}

export function render({ header, body, names }: Program, language: Language): Rendered {
  const problems = new Map<string, Problem>()
  const marked = body.join('\n')
  const typed = language === 'typescript' ? marked.replace(TYPE_BRACKETS, '') : withoutTypes(marked)
  const imports = new ImportList(names)
  const text = typed
    .split('\n')
    .map((line) => withProblemComments(line, problems))
    .join('\n')
    .replace(IMPORT, (_, mark: string) => imports.localName(readImport(mark)))
  const sections = [header.join('\n'), imports.statements(language).join('\n'), text].filter((part) => part !== '')
  const sorted = [...problems.values()].sort((a, b) => a.line - b.line)
  return { ...layOut(`${sections.join('\n\n')}\n`), problems: sorted }
}

function withoutTypes(text: string): string {
  const stripped = text.replace(TYPE_ONLY, '')
  return stripped === text ? text : withoutTypes(stripped)
}

function withProblemComments(line: string, problems: Map<string, Problem>): string {
  const comments = new Set<string>()
  const rest = line.replace(PROBLEM, (_, mark: string) => {
    const space = mark.indexOf(' ')
    const problem = { line: Number(mark.slice(0, space)), message: mark.slice(space + 1) }
    problems.set(mark, problem)
    comments.add(`${/^ */.exec(line)?.[0]}// NOT PORTED (line ${problem.line}): ${problem.message}`)
    return ''
  })
  return [...comments, ...(comments.size > 0 && rest.trim() === '' ? [] : [rest])].join('\n')
}

class ImportList {
  readonly #taken: Set<string>
  readonly #imports = new Map<string, Import>()

  constructor(names: ReadonlySet<string>) {
    this.#taken = new Set(names)
  }

  localName(wanted: Import): string {
    const key = `${wanted.module} ${wanted.name}`
    const known = this.#imports.get(key)
    let local = known?.local ?? wanted.local
    while (!known && this.#taken.has(local)) local += '_'
    this.#taken.add(local)
    this.#imports.set(key, { ...wanted, local, isType: wanted.isType && (known?.isType ?? true) })
    return local
  }

  statements(language: Language): string[] {
    const all = [...this.#imports.values()].sort((a, b) => (a.name < b.name ? -1 : 1))
    const rank = (module: string): string => `${module.startsWith('node:') ? 0 : 1}${module}`
    const modules = [...new Set(all.map(({ module }) => module))].sort((a, b) => (rank(a) < rank(b) ? -1 : 1))
    return modules.map((module) => {
      const own = all.filter((each) => each.module === module)
      const rename = language === 'typescript' ? ' as ' : ': '
      const named = own.map(
        ({ name, local, isType }) => (isType ? 'type ' : '') + name + (local === name ? '' : rename + local),
      )
      const whole = own.find(({ name }) => name === '*')?.local
      if (language === 'javascript') return `const ${whole ?? objectText(named)} = require(${quote(module)})`
      return `import ${whole ? `* as ${whole}` : objectText(named)} from ${quote(module)}`
    })
  }
}
