import type { ResolvedJoinType } from '../../plan/logical'

/** Draws a tree as Spark does. A label's further lines are indented beneath its first. */
export function treeText<Node>(
  root: Node,
  childrenOf: (node: Node) => readonly Node[],
  label: (node: Node) => string,
): string {
  const lines: string[] = []
  const pending = [{ node: root, branch: '', indent: '' }]
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { node, branch, indent } = next
    const children = childrenOf(node)
    const [first, ...more] = label(node).split('\n')
    lines.push(branch + first, ...more.map((line) => `${indent}${children.length > 0 ? '|' : ' '}  ${line}`))
    for (let i = children.length - 1; i >= 0; i--) {
      const last = i === children.length - 1
      pending.push({
        node: children[i],
        branch: indent + (last ? '+- ' : ':- '),
        indent: indent + (last ? '   ' : ':  '),
      })
    }
  }
  return `${lines.join('\n')}\n`
}

export const JOIN_TYPE_NAMES: Readonly<Record<ResolvedJoinType, string>> = {
  inner: 'Inner',
  cross: 'Cross',
  left_outer: 'LeftOuter',
  right_outer: 'RightOuter',
  full_outer: 'FullOuter',
  left_semi: 'LeftSemi',
  left_anti: 'LeftAnti',
  existence: 'ExistenceJoin',
}

/** `20.0 B`, `1.5 KiB`, `8.0 EiB`. */
export function bytesText(bytes: number): string {
  const units = ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB', 'EiB']
  const power = units.findLastIndex((_, i) => i === 0 || bytes >= 2 * 1024 ** i)
  return bytes >= 2 ** 71
    ? `${bytes.toExponential(2).toUpperCase()} B`
    : `${(bytes / 1024 ** power).toFixed(1)} ${units[power]}`
}
