import { PySparkValueError } from '../../data/errors/exceptions'
import type { Block, Statement } from './ast'
import { parsePython } from './statements'

interface Cell {
  readonly cell_type: string
  readonly source: string | readonly string[]
}

const MAGIC = /^\s*(%%?|!)[A-Za-z]/

/** These install, set up or time Python, and change no result. They are kept as comments. */
const HARMLESS = /^(?=[!%](pip3?|conda) +install\b|%(matplotlib|load_ext +autoreload|autoreload)\b|%%time$)/gm

export function isNotebook(source: string): boolean {
  return /^\s*\{\s*"/.test(source) && /"(cells|nbformat)"\s*:/.test(source)
}

/**
 * A Jupyter notebook as one program. Its text becomes comments, and a cell's last expression is printed.
 * Lines are counted through the cells, as if they stood in one file.
 */
export function parseNotebook(source: string): Block {
  let linesBefore = 0
  return cellsOf(source).flatMap((cell) => {
    const text = [cell.source].flat().join('').trimEnd()
    const python =
      cell.cell_type === 'code' && !/^%md\b/.test(text) ? text.replace(HARMLESS, '# ') : text.replace(/^/gm, '# ')
    const [first, ...rest] = readCell(python, linesBefore)
    linesBefore += text.split('\n').length
    return first ? [{ ...first, followsBlank: true }, ...rest] : []
  })
}

function cellsOf(source: string): readonly Cell[] {
  try {
    const { cells } = JSON.parse(source) as { cells?: Cell[] }
    if (Array.isArray(cells) && cells.every((cell) => cell?.source !== undefined)) return cells
    throw new Error('it has no list of cells, as format 4 does')
  } catch (cause) {
    throw new PySparkValueError('INVALID_NOTEBOOK', `The notebook cannot be read: ${(cause as Error).message}.`, {
      cause,
    })
  }
}

function readCell(text: string, linesBefore: number): Block {
  const magic = (source: string, index: number): Statement => {
    return { kind: 'Unreadable', reason: 'notebook commands are not supported', source, line: linesBefore + index + 1 }
  }
  if (/^(%%|%(sql|scala|sh|md|r)\b)/.test(text)) return [magic(text, 0)]
  const lines = text.split('\n')
  const magics = lines.flatMap((line, i) => (MAGIC.test(line) ? [magic(line, i)] : []))
  const python = lines.map((line) => (MAGIC.test(line) ? line.replace(/\S.*/, 'pass') : line)).join('\n')
  const block = parsePython('\n'.repeat(linesBefore) + python)
  const last = text.endsWith(';') ? undefined : block.findLast((statement) => statement.kind !== 'Comment')
  return [
    ...magics,
    ...block.map((each) => (each === last && each.kind === 'Expression' ? { ...each, echoes: true } : each)),
  ]
}
