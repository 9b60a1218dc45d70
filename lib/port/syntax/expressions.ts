import { nodeAt, type Clause, type Expr, type Keyword, type Parameter } from './ast'
import { readNumber, readString } from './literals'
import { inner, spanOf, splitAt, type Node } from './tree'

export function readExpr(node: Node): Expr {
  const { children } = node
  switch (node.name) {
    case 'VariableName':
      return nodeAt(node, { kind: 'Name', name: node.source })
    case 'Number':
      return readNumber(node)
    case 'String':
    case 'FormatString':
    case 'ContinuedString':
      return readString(node, readList)
    case 'None':
      return nodeAt(node, { kind: 'Constant', value: null })
    case 'Boolean':
      return nodeAt(node, { kind: 'Constant', value: node.source === 'True' })
    case 'Ellipsis':
      return nodeAt(node, { kind: 'Ellipsis' })
    case 'ParenthesizedExpression':
      return readItem(inner(node))
    case 'TupleExpression':
      return nodeAt(node, { kind: 'Tuple', items: readItems(inner(node)) })
    case 'ArrayExpression':
      return nodeAt(node, { kind: 'List', items: readItems(inner(node)) })
    case 'SetExpression':
      return nodeAt(node, { kind: 'Set', items: readItems(inner(node)) })
    case 'DictionaryExpression':
      return nodeAt(node, { kind: 'Dict', entries: splitAt(inner(node), ',').map(readEntry) })
    case 'ComprehensionExpression':
      return readComprehension(inner(node), 'generator')
    case 'ArrayComprehensionExpression':
      return readComprehension(inner(node), 'list')
    case 'SetComprehensionExpression':
      return readComprehension(inner(node), 'set')
    case 'DictionaryComprehensionExpression':
      return readComprehension(inner(node), 'dict')
    case 'CallExpression':
      return nodeAt(node, { kind: 'Call', callee: readExpr(children[0]), ...readArguments(children[1]) })
    case 'MemberExpression':
      return readMember(node)
    case 'Slice':
      return readSlice(node)
    case 'BinaryExpression':
    case 'UnaryExpression':
      return readOperation(node)
    case 'ConditionalExpression': {
      const [then, test, otherwise] = [0, 2, 4].map((i) => readExpr(children[i]))
      return nodeAt(node, { kind: 'Conditional', test, then, otherwise })
    }
    case 'LambdaExpression': {
      const parameters = readParameters(children.find((child) => child.name === 'ParamList')?.children ?? [])
      return nodeAt(node, { kind: 'Lambda', parameters, body: readExpr(children[children.length - 1]) })
    }
    case 'NamedExpression':
      return nodeAt(node, { kind: 'Named', target: readExpr(children[0]), value: readExpr(children[2]) })
    case 'YieldExpression':
    case 'YieldStatement': {
      const delegates = children[1].name === 'from'
      return nodeAt(node, { kind: 'Yield', value: readList(children.slice(delegates ? 2 : 1)), delegates })
    }
    default:
      return nodeAt(node, { kind: 'Unreadable', reason: 'this kind of expression is not supported' })
  }
}

/** Expressions between commas, which make a tuple if there is any comma. */
export function readList(nodes: readonly Node[]): Expr {
  if (!nodes.some((node) => node.name === ',')) return readItem(nodes)
  return nodeAt(spanOf(nodes), { kind: 'Tuple', items: readItems(nodes) })
}

export function readItems(nodes: readonly Node[]): Expr[] {
  return splitAt(nodes, ',').map(readItem)
}

function readItem(nodes: readonly Node[]): Expr {
  if (nodes[0].source === '*') return nodeAt(spanOf(nodes), { kind: 'Starred', value: readExpr(nodes[1]) })
  return readExpr(nodes[0])
}

function readEntry(nodes: readonly Node[]): { key?: Expr; value: Expr } {
  return nodes[0].source === '**'
    ? { value: readExpr(nodes[1]) }
    : { key: readExpr(nodes[0]), value: readExpr(nodes[2]) }
}

function readMember(node: Node): Expr {
  const [first, second, third] = node.children
  const owner = readExpr(first)
  // A problem with a member of a chain that spans lines belongs on the member's line.
  if (second.name === '.')
    return { kind: 'Attribute', owner, name: third.source, line: third.line, source: node.source }
  const index = readList(second.name === 'Subscript' ? inner(second) : node.children.slice(2, -1))
  return nodeAt(node, { kind: 'Subscript', owner, index })
}

function readSlice(node: Node): Expr {
  const [start, stop, step] = splitAt(node.children, ':').map((run) => (run[0] ? readExpr(run[0]) : undefined))
  return nodeAt(node, { kind: 'Slice', start, stop, step })
}

function readComprehension(nodes: readonly Node[], into: 'list' | 'set' | 'dict' | 'generator'): Expr {
  const at = spanOf(nodes)
  const [head, ...loops] = splitAt(nodes, 'for')
  if (nodes.some((node) => node.name === 'async')) return nodeAt(at, { kind: 'Unreadable', reason: 'it is async' })
  const clauses = loops.map((loop): Clause => {
    const [targets, rest] = splitAt(loop, 'in')
    const [iterable, ...conditions] = splitAt(rest, 'if').map(readItem)
    return { target: readList(targets), iterable, conditions }
  })
  const element =
    into === 'dict' ? nodeAt(at, { kind: 'Tuple', items: splitAt(head, ':').map(readItem) }) : readItem(head)
  return nodeAt(at, { kind: 'Comprehension', into, element, clauses })
}

export function readArguments(list: Node): { args: Expr[]; keywords: Keyword[] } {
  const nodes = inner(list)
  if (nodes.some((node) => node.name === 'for')) return { args: [readComprehension(nodes, 'generator')], keywords: [] }
  const [args, keywords]: [Expr[], Keyword[]] = [[], []]
  for (const run of splitAt(nodes, ',')) {
    if (run[0].source === '**') keywords.push({ value: readExpr(run[1]) })
    else if (run[1]?.source === '=') keywords.push({ name: run[0].source, value: readExpr(run[2]) })
    else if (run[1]?.source !== ':=') args.push(readItem(run))
    else args.push(nodeAt(spanOf(run), { kind: 'Named', target: readExpr(run[0]), value: readExpr(run[2]) }))
  }
  return { args, keywords }
}

export function readParameters(nodes: readonly Node[]): Parameter[] {
  return splitAt(nodes, ',').flatMap((run): Parameter[] => {
    const name = run.find((node) => node.name === 'VariableName')?.source
    if (name === undefined) return []
    const stars = run[0].source === '*' || run[0].source === '**' ? run[0].source : ''
    const [head, fallback] = splitAt(run, 'AssignOp')
    return [{ name, stars, annotation: readAnnotation(head), fallback: fallback && readExpr(fallback[0]) }]
  })
}

export function readAnnotation(nodes: readonly Node[]): Expr | undefined {
  const annotation = nodes.find((node) => node.name === 'TypeDef')?.children.at(-1)
  return annotation && readExpr(annotation)
}

const TEST_OPERATORS = /^(and|or|not|in|is|CompareOp)$/

function isTest({ name, children }: Node): boolean {
  return /^(Binary|Unary)Expression$/.test(name) && children.some((child) => TEST_OPERATORS.test(child.name))
}

function readOperation(node: Node): Expr {
  if (isTest(node)) return readTest(flattenTest(node))
  const [first, second, third] = node.children
  return third
    ? nodeAt(node, { kind: 'Binary', operator: second.source, left: readExpr(first), right: readExpr(third) })
    : nodeAt(node, { kind: 'Unary', operator: first.source, operand: readExpr(second) })
}

/** The grammar gives `not` no precedence and nests chained comparisons, so a test is read again from its tokens. */
function flattenTest(node: Node): Node[] {
  return isTest(node) ? node.children.flatMap(flattenTest) : [node]
}

function readTest(nodes: readonly Node[]): Expr {
  const at = spanOf(nodes)
  for (const operator of ['or', 'and'] as const) {
    const split = nodes.findLastIndex((node) => node.name === operator)
    if (split < 0) continue
    const [left, right] = [nodes.slice(0, split), nodes.slice(split + 1)].map(readTest)
    return nodeAt(at, { kind: 'Logical', operator, left, right })
  }
  if (nodes[0].name === 'not') return nodeAt(at, { kind: 'Unary', operator: 'not', operand: readTest(nodes.slice(1)) })
  const [operands, operators]: [Expr[], string[]] = [[], []]
  for (const node of nodes) {
    if (!TEST_OPERATORS.test(node.name)) operands.push(readExpr(node))
    else if (operators.length < operands.length) operators.push(node.source)
    else operators[operators.length - 1] += ` ${node.source}`
  }
  return operators.length === 0 ? operands[0] : nodeAt(at, { kind: 'Compare', operators, operands })
}
