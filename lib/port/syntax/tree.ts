import { parser } from '@lezer/python'
import type { Located } from './ast'

/** A node of Lezer's tree, with its text and lines worked out. Comments are set aside. */
export interface Node extends Located {
  readonly name: string
  readonly from: number
  readonly to: number
  readonly children: readonly Node[]
  /** The line of the first syntax error within it. */
  readonly errorLine?: number
}

export interface Tree {
  readonly text: string
  readonly root: Node
  readonly comments: readonly Node[]
}

export function parseTree(text: string): Tree {
  const lineStarts = [0, ...Array.from(text.matchAll(/\n/g), (match) => match.index + 1)]
  const comments: Node[] = []
  const cursor = parser.parse(text).cursor()
  let line = 1
  function read(): Node {
    const { name, from, to } = cursor
    while (lineStarts[line] <= from) line++
    const located = { line, source: text.slice(from, to) }
    const isError = cursor.type.isError
    const children: Node[] = []
    if (cursor.firstChild()) {
      do (cursor.name === 'Comment' ? comments : children).push(read())
      while (cursor.nextSibling())
      cursor.parent()
    }
    const errorLine = isError ? located.line : children.find((child) => child.errorLine)?.errorLine
    return { name, from, to, children, errorLine, ...located }
  }
  return { text, root: read(), comments }
}

/** The runs of nodes between separators. A trailing separator adds no run. */
export function splitAt(nodes: readonly Node[], separator: string): Node[][] {
  const runs: Node[][] = [[]]
  for (const node of nodes) {
    if (node.name === separator) runs.push([])
    else runs[runs.length - 1].push(node)
  }
  if (runs[runs.length - 1].length === 0) runs.pop()
  return runs
}

/** What stands between a node's brackets. */
export function inner(node: Node): Node[] {
  return node.children.slice(1, -1)
}

export function spanOf(nodes: readonly Node[]): Located {
  return { line: nodes[0].line, source: nodes.map((node) => node.source).join(' ') }
}
