import type { AnyNode, Pattern } from 'acorn'

/** One mention of a variable: `rates.eu.get(k)` is a call with the path `eu`, `get`. A computed step is `undefined`. */
export interface Use {
  readonly action: 'read' | 'write' | 'call'
  readonly path: readonly (string | undefined)[]
}

export interface FreeVariables {
  /** What the code takes from around it. In an arrow function that may include `this` and `arguments`. */
  readonly variables: ReadonlyMap<string, readonly Use[]>
  /** What a method or a plain function does with its own `this`. */
  readonly receiver: readonly Use[]
}

interface Scope {
  readonly parent?: Scope
  readonly names: Set<string>
  /** Whether `var` declarations stop here. */
  readonly isFunction: boolean
}

type FunctionNode = Extract<AnyNode, { params: unknown }>

/** Finds what an expression mentions and does not declare. `super` and `import` count as variables. */
export function findFreeVariables(root: AnyNode): FreeVariables {
  const walker = new ScopeWalker()
  walker.visit(root, newScope(undefined, true))
  const variables = new Map<string, Use[]>()
  const receiver: Use[] = []
  // Declarations are hoisted, so names are looked up only once the whole tree has been seen.
  for (const { name, scope, use } of walker.mentions) {
    let owner: Scope | undefined = scope
    while (owner && !owner.names.has(name)) owner = owner.parent
    if (!owner) variables.set(name, [...(variables.get(name) ?? []), use])
    else if (name === 'this' && owner === walker.firstFunction) receiver.push(use)
  }
  return { variables, receiver }
}

function newScope(parent: Scope | undefined, isFunction: boolean, names: string[] = []): Scope {
  return { parent, isFunction, names: new Set(names) }
}

class ScopeWalker {
  readonly mentions: { name: string; scope: Scope; use: Use }[] = []
  firstFunction: Scope | undefined

  visit(node: AnyNode | null | undefined, scope: Scope): void {
    if (!node) return
    switch (node.type) {
      case 'Identifier':
      case 'ThisExpression':
      case 'Super':
      case 'MemberExpression':
        return this.#mention(node, scope, 'read')
      case 'CallExpression':
        this.#mention(node.callee, scope, 'call')
        return node.arguments.forEach((argument) => this.visit(argument, scope))
      case 'TaggedTemplateExpression':
        this.#mention(node.tag, scope, 'call')
        return this.visit(node.quasi, scope)
      case 'AssignmentExpression':
        this.#bind(node.left, scope)
        return this.visit(node.right, scope)
      case 'UpdateExpression':
        return this.#mention(node.argument, scope, 'write')
      case 'UnaryExpression':
        return this.#mention(node.argument, scope, node.operator === 'delete' ? 'write' : 'read')
      case 'VariableDeclaration':
        for (const { id, init } of node.declarations) {
          this.#bind(id, scope, node.kind === 'var' ? functionScopeOf(scope) : scope)
          this.visit(init, scope)
        }
        return
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        return this.#visitFunction(node, scopeOfName(node, scope))
      case 'ClassDeclaration':
      case 'ClassExpression':
        this.visit(node.superClass, scope)
        return this.visit(node.body, newScope(scopeOfName(node, scope), false, ['super']))
      case 'Property':
      case 'MethodDefinition':
        if (node.computed) this.visit(node.key, scope)
        return this.visit(node.value, scope)
      case 'PropertyDefinition':
        if (node.computed) this.visit(node.key, scope)
        return this.visit(node.value, newScope(scope, true, ['this']))
      case 'StaticBlock':
        return this.#visitChildren(node, newScope(scope, true, ['this']))
      case 'CatchClause':
      case 'ForInStatement':
      case 'ForOfStatement':
        return this.#visitBinder(node, newScope(scope, false))
      case 'BlockStatement':
      case 'ForStatement':
        return this.#visitChildren(node, newScope(scope, false))
      case 'SwitchStatement': {
        this.visit(node.discriminant, scope)
        const inner = newScope(scope, false)
        return node.cases.forEach((clause) => this.visit(clause, inner))
      }
      case 'ImportExpression':
        return void this.mentions.push({ name: 'import', scope, use: { action: 'call', path: [] } })
      case 'LabeledStatement':
        return this.visit(node.body, scope)
      case 'BreakStatement':
      case 'ContinueStatement':
      case 'MetaProperty':
        return
      default:
        return this.#visitChildren(node, scope)
    }
  }

  #visitChildren(node: AnyNode, scope: Scope): void {
    for (const child of Object.values(node).flat() as unknown[]) {
      if (typeof child === 'object' && child !== null && 'type' in child) this.visit(child as AnyNode, scope)
    }
  }

  #visitFunction(node: FunctionNode, outer: Scope): void {
    const scope = newScope(outer, true, node.type === 'ArrowFunctionExpression' ? [] : ['this', 'arguments'])
    this.firstFunction ??= scope
    for (const parameter of node.params) this.#bind(parameter, scope, scope)
    // The body has a scope of its own, since a parameter's default cannot see what the body declares.
    this.visit(node.body, newScope(scope, true))
  }

  #visitBinder(node: AnyNode & { type: 'CatchClause' | 'ForInStatement' | 'ForOfStatement' }, scope: Scope): void {
    if (node.type === 'CatchClause') this.#bind(node.param, scope, scope)
    else {
      if (node.left.type === 'VariableDeclaration') this.visit(node.left, scope)
      else this.#bind(node.left, scope)
      this.visit(node.right, scope)
    }
    this.visit(node.body, scope)
  }

  /** Walks a pattern that declares its names in `owner`, or with no owner assigns to them. */
  #bind(pattern: Pattern | null | undefined, scope: Scope, owner?: Scope): void {
    if (!pattern) return
    switch (pattern.type) {
      case 'ArrayPattern':
        return pattern.elements.forEach((element) => this.#bind(element, scope, owner))
      case 'ObjectPattern':
        for (const property of pattern.properties) {
          if (property.type === 'Property' && property.computed) this.visit(property.key, scope)
          this.#bind(property.type === 'Property' ? property.value : property, scope, owner)
        }
        return
      case 'RestElement':
        return this.#bind(pattern.argument, scope, owner)
      case 'AssignmentPattern':
        this.#bind(pattern.left, scope, owner)
        return this.visit(pattern.right, scope)
      default:
        if (owner && pattern.type === 'Identifier') owner.names.add(pattern.name)
        else this.#mention(pattern, scope, 'write')
    }
  }

  #mention(expression: AnyNode, scope: Scope, action: Use['action']): void {
    const path: (string | undefined)[] = []
    let node = expression
    while (node.type === 'MemberExpression' || node.type === 'ChainExpression') {
      if (node.type === 'MemberExpression') {
        if (node.computed) this.visit(node.property, scope)
        path.unshift(!node.computed && node.property.type === 'Identifier' ? node.property.name : undefined)
      }
      node = node.type === 'MemberExpression' ? node.object : node.expression
    }
    const name = variableName(node)
    if (name === undefined) this.visit(node, scope)
    else this.mentions.push({ name, scope, use: { action, path } })
  }
}

function variableName(node: AnyNode): string | undefined {
  if (node.type === 'Identifier') return node.name
  if (node.type === 'ThisExpression') return 'this'
  return node.type === 'Super' ? 'super' : undefined
}

function functionScopeOf(scope: Scope): Scope {
  return scope.isFunction || !scope.parent ? scope : functionScopeOf(scope.parent)
}

/** A declaration's name belongs to the scope around it; an expression's is seen only from inside. */
function scopeOfName(node: { type: string; id?: { name: string } | null }, scope: Scope): Scope {
  if (!node.id) return scope
  const owner = node.type.endsWith('Declaration') ? scope : newScope(scope, false)
  owner.names.add(node.id.name)
  return owner
}
