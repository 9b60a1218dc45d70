import type { RddNode } from './engine/rdd-node'
import { StorageLevel } from './storage-level'

export function describeNode({ name, lineage, id }: RddNode<unknown>): string {
  return `${name === undefined ? '' : `${name} `}${lineage.label}[${id}]`
}

/** The lineage in Spark's layout: each shuffle starts an indented stage, headed by its partition count. */
export function debugString(root: RddNode<unknown>): string {
  return stageLines(root, '', '').join('\n')
}

function stageLines(node: RddNode<unknown>, indent: string, branch: string): string[] {
  const count = `(${node.numPartitions})`
  const margin = `${indent}${' '.repeat(branch.length + 1)}|${' '.repeat(count.length - 2)}`
  return [`${indent}${branch}${count} ${nodeLine(node)}`, ...parentLines(node, margin)]
}

function parentLines({ lineage }: RddNode<unknown>, margin: string): string[] {
  return lineage.parents.flatMap((parent) =>
    lineage.isShuffle
      ? stageLines(parent, margin.replace(/\| *$/, ''), '+-')
      : [`${margin} ${nodeLine(parent)}`, ...parentLines(parent, margin)],
  )
}

function nodeLine(node: RddNode<unknown>): string {
  const level = node.storageLevel.equals(StorageLevel.NONE) ? '' : node.storageLevel
  return `${describeNode(node)} [${level}]${node.cached.size > 0 ? ` CachedPartitions: ${node.cached.size}` : ''}`
}
