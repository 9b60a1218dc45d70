import { runtime, typeOnly } from '../output/marks'
import { nodesIn, type Block, type Expr, type Statement } from '../syntax/ast'
import { UNKNOWN, isUnknown, join, joinAll, losesShape, typeText, type Type } from '../types'
import type { Facts } from './facts'

/** JavaScript's keywords, and the globals that ported code relies on. */
const RESERVED = new Set(
  `arguments await case catch const debugger default delete do enum eval export extends false function implements
  instanceof interface let new null package private protected public static super switch this throw true typeof var void
  undefined NaN Infinity Array Boolean Buffer Date Error JSON Map Math Number Object Set String Uint8Array console process
  require performance Symbol`.split(/\s+/),
)

export function safeName(name: string): string {
  // A name that already ends in an underscore gains one too, or `new` and `new_` would be one.
  return RESERVED.has(name.replace(/_+$/, '')) ? `${name}_` : name
}

/** The names that a target binds. */
export function targetNames(target: Expr | undefined): string[] {
  if (target?.kind === 'Name') return [target.name]
  if (target?.kind === 'Starred') return targetNames(target.value)
  return target?.kind === 'Tuple' || target?.kind === 'List' ? target.items.flatMap(targetNames) : []
}

function namesBoundBy(node: Expr | Statement): readonly string[] {
  if (node.kind === 'Assign') return node.targets.flatMap(targetNames)
  if (node.kind === 'Def' || node.kind === 'Class') return [node.name]
  if (node.kind === 'Import') return node.names.map(({ name }) => name)
  if (node.kind === 'Try') return node.handlers.flatMap(({ target }) => targetNames(target))
  return 'target' in node ? targetNames(node.target) : []
}

/** The names that are local to a function with this body. */
export function boundNames(body: Block): Set<string> {
  const nodes = nodesIn(body)
  const outer = nodes.flatMap((node) => (node.kind === 'Scope' ? node.names : []))
  return new Set(nodes.flatMap(namesBoundBy).filter((name) => !outer.includes(name)))
}

export type Types = ReadonlyMap<string, Type>

/** How an assignment is written. Without a keyword, the variable is declared already. */
export interface Binding {
  readonly keyword?: 'const' | 'let'
  /** The variable's type over all its assignments, where the first does not tell it. */
  readonly annotation?: string
}

/**
 * One Python scope. It follows each variable's type through the statements, and declares the variable in the innermost
 * block that holds all its uses.
 */
export class Scope {
  types = new Map<string, Type>()
  /** What a name is written as, where that is not the name. */
  readonly aliases = new Map<string, string>()
  readonly returned: Type[] = []
  readonly yielded: Type[] = []
  /** For each open block, the keys of the declarations in it. */
  readonly #blocks = [new Map<string, string>()]
  /** The variables whose types, where paths met, stopped telling floats and tuples. */
  readonly #blurred = new Set<string>()
  readonly #id: number

  constructor(
    readonly facts: Facts,
    node: object,
    readonly locals: Set<string>,
    readonly parent?: Scope,
    /** A lambda or a comprehension, which sees the types that hold where it is written. */
    readonly isInline = false,
  ) {
    this.#id = facts.idOf(node)
  }

  /** Whether this is, or is inside, a function that Spark runs in tasks. */
  get isInTask(): boolean {
    return this.facts.has(`task ${this.#id}`) || Boolean(this.parent?.isInTask)
  }

  keyOf(name: string): string {
    return `${this.#id}.${name}`
  }

  ownerOf(name: string): Scope | undefined {
    return this.locals.has(name) ? this : this.parent?.ownerOf(name)
  }

  /** The variable's type here, or `undefined` if nothing has been assigned to it. */
  read(name: string): Type | undefined {
    const owner = this.ownerOf(name)
    if (!owner) return undefined
    const key = owner.keyOf(name)
    const runsLater = this.#runsLaterThan(owner)
    const current = owner.types.get(name)
    // An import has no variable to share, so a name that is one now stays one.
    if (current?.kind === 'symbol') return current
    const overall = this.facts.type(key)
    const type =
      runsLater || this.facts.has(`shared ${key}`)
        ? (overall ?? current)
        : (current ?? (this === owner ? undefined : overall))
    if (type === overall ? losesShape(this.facts.variants(key)) : owner.#blurred.has(name))
      this.facts.suspect(`mixed ${key}`)
    if (type && type.kind !== 'symbol' && !owner.#declarationOf(name)) {
      this.facts.flag(`${this === owner ? 'hoisted' : 'captured'} ${key}`)
    }
    return type
  }

  /** Records an assignment. `site` is the same object in every pass. */
  bind(name: string, type: Type, site: object): Binding {
    const owner = this.ownerOf(name) ?? this
    const key = owner.keyOf(name)
    owner.locals.add(name)
    if (owner === this) this.types.set(name, type)
    else this.facts.flag(`shared ${key}`)
    this.facts.learn(key, type)
    if (type.kind === 'symbol') return {}
    const open = owner.#declarationOf(name)
    if (!open && (owner !== this || (this.#blocks.length > 1 && this.facts.has(`captured ${key}`)))) this.hoist(name)
    const isHoisted = this.facts.has(`hoisted ${key}`)
    const declaration = open ?? (isHoisted ? `hoisted ${key}` : `declared ${key} ${this.facts.idOf(site)}`)
    this.facts.learn(declaration, type)
    if (open) this.facts.flag(`reassigned ${open}`)
    if (open || isHoisted) return {}
    this.#blocks[this.#blocks.length - 1].set(name, declaration)
    if (!this.facts.has(`reassigned ${declaration}`)) return { keyword: 'const' }
    const annotation = this.#annotation(declaration)
    return { keyword: 'let', annotation: annotation === typeText(type) && !isUnknown(type) ? undefined : annotation }
  }

  /** Has the variable declared at the top of its scope. */
  hoist(name: string): void {
    if (!this.ownerOf(name)?.isOpen(name)) this.facts.flag(`hoisted ${(this.ownerOf(name) ?? this).keyOf(name)}`)
  }

  isOpen(name: string): boolean {
    return this.#declarationOf(name) !== undefined
  }

  hoistedDeclarations(): string[] {
    return [...this.locals]
      .filter((name) => this.facts.variants(`hoisted ${this.keyOf(name)}`).length > 0)
      .map((name) => `let ${safeName(name)}${typeOnly(`!: ${this.#annotation(`hoisted ${this.keyOf(name)}`)}`)}`)
  }

  inBlock<T>(translate: () => T): T {
    this.#blocks.push(new Map())
    try {
      return translate()
    } finally {
      this.#blocks.pop()
    }
  }

  /** Takes the types that hold where several paths meet. */
  merge(paths: readonly Types[]): void {
    const merged = new Map<string, Type>()
    for (const [name, type] of paths.flatMap((path) => [...path]))
      merged.set(name, join(merged.get(name) ?? type, type))
    for (const name of merged.keys())
      if (losesShape(paths.flatMap((path) => path.get(name) ?? []))) this.#blurred.add(name)
    if (paths.length > 0) this.types = merged
  }

  #annotation(declaration: string): string {
    const variants = this.facts.variants(declaration)
    const joined = variants.length > 0 ? joinAll(variants) : UNKNOWN
    if (!isUnknown(joined)) return typeText(joined)
    return variants.length === 0 || variants.some(isUnknown)
      ? runtime('Value')
      : [...new Set(variants.map(typeText))].join(' | ')
  }

  #declarationOf(name: string): string | undefined {
    return this.#blocks.findLast((block) => block.has(name))?.get(name)
  }

  #runsLaterThan(owner: Scope): boolean {
    return this !== owner && (!this.isInline || (this.parent as Scope).#runsLaterThan(owner))
  }
}
