import { nodeAt, type Block, type Expr, type Handler, type ImportedName, type Statement } from './ast'
import { readAnnotation, readArguments, readExpr, readItems, readList, readParameters } from './expressions'
import { inner, parseTree, splitAt, type Node } from './tree'

export function parsePython(source: string): Block {
  const { text, root, comments } = parseTree(`${source.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n')}\n`)
  return new StatementReader(text, comments).module(root)
}

/** Reads statements in order, putting each comment before the statement that holds or follows it. */
class StatementReader {
  readonly #text: string
  readonly #comments: Node[]

  constructor(text: string, comments: readonly Node[]) {
    this.#text = text
    this.#comments = comments.toReversed()
  }

  module(root: Node): Block {
    return [...this.#statements(root.children), ...this.#commentsWhile(() => true)]
  }

  #statements(nodes: readonly Node[]): Statement[] {
    return nodes.flatMap((node) => {
      if (node.name === ':' || node.name === ';') return []
      const headEnd = node.children.find((child) => /Body|Definition$/.test(child.name))?.from ?? node.to
      const above = this.#commentsWhile((comment) => comment.from < node.from)
      const within = this.#commentsWhile((comment) => comment.from < headEnd)
      if (node.errorLine) {
        this.#commentsWhile((comment) => comment.from < node.to)
        const reason = 'this is not Python 3 that the porter can read'
        return [...above, { kind: 'Unreadable', reason, line: node.errorLine, source: node.source }]
      }
      const read = node.name === 'StatementGroup' ? this.#statements(node.children) : [this.#statement(node)]
      const [first, ...rest] = [
        ...within.map((comment) => ({ ...comment, trails: false, followsBlank: false })),
        ...read,
      ]
      return [...above, { ...first, followsBlank: this.#followsBlank(node) }, ...rest]
    })
  }

  #commentsWhile(test: (comment: Node) => boolean): Statement[] {
    const taken: Statement[] = []
    for (let next = this.#comments.at(-1); next && test(next); next = this.#comments.at(-1)) {
      this.#comments.pop()
      const trails = this.#lineBefore(next).trim() !== ''
      const comment = nodeAt(next, { kind: 'Comment', text: next.source.slice(1), trails })
      taken.push({ ...comment, followsBlank: !trails && this.#followsBlank(next) })
    }
    return taken
  }

  #lineBefore({ from }: Node): string {
    return from === 0 ? '' : this.#text.slice(this.#text.lastIndexOf('\n', from - 1) + 1, from)
  }

  #followsBlank({ from }: Node): boolean {
    return /\n[ \t]*\n[ \t]*$/.test(this.#text.slice(Math.max(0, from - 200), from))
  }

  #body(body: Node): Block {
    const statements = this.#statements(body.children)
    const [first, last] = [body.children[1], body.children[body.children.length - 1]]
    const depth = this.#lineBefore(first).length
    const isOwn = (comment: Node): boolean =>
      this.#lineBefore(comment).length >= depth && /^(\s*#.*\n)*\s*$/.test(this.#text.slice(last.to, comment.from))
    return [...statements, ...this.#commentsWhile(isOwn)]
  }

  #statement(node: Node, decorators: readonly Expr[] = []): Statement {
    const { children } = node
    const rest = children.slice(1)
    if (children[0]?.name === 'async' && node.name === 'FunctionDefinition') {
      const value = nodeAt(node, { kind: 'Unreadable', reason: 'async code is not supported' })
      return nodeAt(node, { kind: 'Assign', targets: [readExpr(children[2])], value })
    }
    if (children[0]?.name === 'async')
      return nodeAt(node, { kind: 'Unreadable', reason: 'async code is not supported' })
    switch (node.name) {
      case 'ExpressionStatement':
        return nodeAt(node, { kind: 'Expression', value: readList(children) })
      case 'YieldStatement':
        return nodeAt(node, { kind: 'Expression', value: readExpr(node) })
      case 'AssignStatement':
        return readAssignment(node)
      case 'UpdateStatement': {
        const [target, value] = splitAt(children, 'UpdateOp').map(readList)
        return nodeAt(node, { kind: 'Update', target, operator: children[1].source.slice(0, -1), value })
      }
      case 'DeleteStatement':
        return nodeAt(node, { kind: 'Delete', targets: readItems(rest) })
      case 'PassStatement':
        return nodeAt(node, { kind: 'Pass' })
      case 'BreakStatement':
        return nodeAt(node, { kind: 'Break' })
      case 'ContinueStatement':
        return nodeAt(node, { kind: 'Continue' })
      case 'ReturnStatement':
        return nodeAt(node, { kind: 'Return', value: rest.length > 0 ? readList(rest) : undefined })
      case 'RaiseStatement':
        return nodeAt(node, { kind: 'Raise', value: rest[0] && readExpr(rest[0]) })
      case 'AssertStatement': {
        const [test, message] = readItems(rest)
        return nodeAt(node, { kind: 'Assert', test, message })
      }
      case 'ImportStatement':
        return nodeAt(node, { kind: 'Import', names: importedNames(children) })
      case 'ScopeStatement': {
        const names = rest.filter((child) => child.name === 'VariableName').map((child) => child.source)
        return nodeAt(node, { kind: 'Scope', isGlobal: children[0].name === 'global', names })
      }
      case 'IfStatement':
        return this.#if(node, children)
      case 'WhileStatement': {
        const [body, otherwise = []] = this.#bodies(children)
        return nodeAt(node, { kind: 'While', test: readExpr(rest[0]), body, otherwise })
      }
      case 'ForStatement': {
        const [target, iterable] = splitAt(splitAt(rest, 'Body')[0], 'in').map(readList)
        const [body, otherwise = []] = this.#bodies(children)
        return nodeAt(node, { kind: 'For', target, iterable, body, otherwise })
      }
      case 'TryStatement':
        return this.#try(node)
      case 'WithStatement':
        return this.#with(node)
      case 'DecoratedStatement':
        return this.#statement(children[children.length - 1], children.slice(0, -1).map(readDecorator))
      case 'FunctionDefinition': {
        const parameters = readParameters(children.filter((child) => child.name === 'ParamList').flatMap(inner))
        const [name, returns, [body]] = [rest[0].source, readAnnotation(children), this.#bodies(children)]
        return nodeAt(node, { kind: 'Def', name, parameters, returns, decorators, body })
      }
      case 'ClassDefinition': {
        const bases = children.filter((child) => child.name === 'ArgList').flatMap((list) => readArguments(list).args)
        return nodeAt(node, { kind: 'Class', name: rest[0].source, bases, decorators, body: this.#bodies(children)[0] })
      }
      default:
        return nodeAt(node, { kind: 'Unreadable', reason: `the ${children[0]?.source} statement is not supported` })
    }
  }

  #bodies(nodes: readonly Node[]): Block[] {
    return nodes.filter((node) => node.name === 'Body').map((node) => this.#body(node))
  }

  #if(node: Node, [keyword, test, bodyNode, ...rest]: readonly Node[]): Statement {
    const body = this.#body(bodyNode)
    const otherwise = rest[0]?.name === 'elif' ? [this.#if(node, rest)] : (this.#bodies(rest)[0] ?? [])
    return { kind: 'If', test: readExpr(test), body, otherwise, line: keyword.line, source: node.source }
  }

  #try(node: Node): Statement {
    const bodies = this.#bodies(node.children)
    const heads = splitAt(node.children, 'Body')
    const part = (keyword: string): Block => bodies[heads.findIndex(([head]) => head.name === keyword)] ?? []
    const handlers = heads.flatMap(([keyword, classes, , target], i): Handler[] =>
      keyword.name === 'except'
        ? [{ classes: classes && readExpr(classes), target: target && readExpr(target), body: bodies[i] }]
        : [],
    )
    return nodeAt(node, { kind: 'Try', body: bodies[0], handlers, otherwise: part('else'), cleanup: part('finally') })
  }

  #with(node: Node): Statement {
    const items = inner(node).filter((child) => child.name !== '(' && child.name !== ')')
    return splitAt(items, ',').reduceRight(
      (body, [resource, , target]): Block => [
        nodeAt(node, { kind: 'With', resource: readExpr(resource), target: target && readExpr(target), body }),
      ],
      this.#bodies(node.children)[0],
    )[0]
  }
}

function readAssignment(node: Node): Statement {
  const untyped = node.children.filter((child) => child.name !== 'TypeDef')
  const targets = splitAt(untyped, 'AssignOp').map(readList)
  const value = targets.length > 1 ? targets.pop() : undefined
  return nodeAt(node, { kind: 'Assign', targets, value, annotation: readAnnotation(node.children) })
}

function readDecorator(node: Node): Expr {
  const [first, ...names] = node.children.filter((child) => child.name === 'VariableName')
  const callee = names.reduce<Expr>(
    (owner, { source }) => nodeAt(node, { kind: 'Attribute', owner, name: source }),
    readExpr(first),
  )
  const list = node.children.find((child) => child.name === 'ArgList')
  return list ? nodeAt(node, { kind: 'Call', callee, ...readArguments(list) }) : callee
}

function importedNames(nodes: readonly Node[]): ImportedName[] {
  const dotted = (run: readonly Node[]): string => run.map((node) => node.source).join('')
  const [head, list] = splitAt(nodes, 'import')
  const from = dotted(head.slice(1))
  const bare = list.filter((node) => node.name !== '(' && node.name !== ')')
  return splitAt(bare, ',').map((run) => {
    const [name, alias] = splitAt(run, 'as').map(dotted)
    if (name === '*') return { path: from, name }
    if (from !== '') return { path: `${from}.${name}`, name: alias ?? name }
    const [top] = name.split('.')
    return alias ? { path: name, name: alias } : { path: top, name: top }
  })
}
