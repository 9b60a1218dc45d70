/** The Python that the porter reads, as plain data. */

export interface Located {
  readonly line: number
  /** The Python text, for reports. */
  readonly source: string
}

export interface Keyword {
  /** Absent for `**mapping`. */
  readonly name?: string
  readonly value: Expr
}

export interface Parameter {
  readonly name: string
  readonly stars: '' | '*' | '**'
  readonly annotation?: Expr
  readonly fallback?: Expr
}

export interface Clause {
  readonly target: Expr
  readonly iterable: Expr
  readonly conditions: Expr[]
}

/** One replacement field of an f-string or of `str.format`. */
export interface Field {
  readonly value: Expr
  readonly conversion?: string
  readonly spec: readonly TextPart[]
}

export type TextPart = string | Field

export type ExprShape =
  | { kind: 'Name'; name: string }
  | { kind: 'Int'; value: bigint }
  | { kind: 'Float'; value: number }
  | { kind: 'Str'; value: string }
  | { kind: 'Bytes'; value: string }
  | { kind: 'Constant'; value: boolean | null }
  | { kind: 'Template'; parts: readonly TextPart[] }
  | { kind: 'List' | 'Tuple' | 'Set'; items: readonly Expr[] }
  | { kind: 'Dict'; entries: readonly { key?: Expr; value: Expr }[] }
  | { kind: 'Comprehension'; into: 'list' | 'set' | 'dict' | 'generator'; element: Expr; clauses: readonly Clause[] }
  | { kind: 'Attribute'; owner: Expr; name: string }
  | { kind: 'Subscript'; owner: Expr; index: Expr }
  | { kind: 'Slice'; start?: Expr; stop?: Expr; step?: Expr }
  | { kind: 'Call'; callee: Expr; args: readonly Expr[]; keywords: readonly Keyword[] }
  | { kind: 'Starred'; value: Expr }
  | { kind: 'Unary'; operator: string; operand: Expr }
  | { kind: 'Binary'; operator: string; left: Expr; right: Expr }
  | { kind: 'Logical'; operator: 'and' | 'or'; left: Expr; right: Expr }
  | { kind: 'Compare'; operators: readonly string[]; operands: readonly Expr[] }
  | { kind: 'Conditional'; test: Expr; then: Expr; otherwise: Expr }
  | { kind: 'Lambda'; parameters: readonly Parameter[]; body: Expr }
  /** A `def` as a value, for its decorators to take. */
  | { kind: 'Function'; definition: Definition }
  | { kind: 'Named'; target: Expr; value: Expr }
  | { kind: 'Yield'; value?: Expr; delegates: boolean }
  | { kind: 'Ellipsis' }
  | { kind: 'Unreadable'; reason: string }

export type Expr = Readonly<ExprShape> & Located
export type ExprOf<Kind extends Expr['kind']> = Expr & { readonly kind: Kind }

export interface Handler {
  readonly classes?: Expr
  readonly target?: Expr
  readonly body: Block
}

export interface ImportedName {
  /** The dotted path of what the name stands for. `*` binds every name under it. */
  readonly path: string
  readonly name: string
}

export interface Definition extends Located {
  readonly kind: 'Def'
  readonly name: string
  readonly parameters: readonly Parameter[]
  readonly returns?: Expr
  readonly decorators: readonly Expr[]
  readonly body: Block
}

export type StatementShape =
  | { kind: 'Expression'; value: Expr; echoes?: boolean }
  | { kind: 'Assign'; targets: readonly Expr[]; value?: Expr; annotation?: Expr }
  | { kind: 'Update'; target: Expr; operator: string; value: Expr }
  | { kind: 'Delete'; targets: readonly Expr[] }
  | { kind: 'Pass' | 'Break' | 'Continue' }
  | { kind: 'Return' | 'Raise'; value?: Expr }
  | { kind: 'Assert'; test: Expr; message?: Expr }
  | { kind: 'Import'; names: readonly ImportedName[] }
  | { kind: 'Scope'; isGlobal: boolean; names: readonly string[] }
  | { kind: 'If'; test: Expr; body: Block; otherwise: Block }
  | { kind: 'While'; test: Expr; body: Block; otherwise: Block }
  | { kind: 'For'; target: Expr; iterable: Expr; body: Block; otherwise: Block }
  | { kind: 'Try'; body: Block; handlers: readonly Handler[]; otherwise: Block; cleanup: Block }
  | { kind: 'With'; resource: Expr; target?: Expr; body: Block }
  | Definition
  | { kind: 'Class'; name: string; bases: readonly Expr[]; decorators: readonly Expr[]; body: Block }
  | { kind: 'Comment'; text: string; trails: boolean }
  /** One input of an interactive session, which runs even if the one before it threw. */
  | { kind: 'Input'; index: number; body: Block }
  | { kind: 'Unreadable'; reason: string }

export type Statement = Readonly<StatementShape> & Located & { readonly followsBlank?: boolean }
export type StatementOf<Kind extends Statement['kind']> = Statement & { readonly kind: Kind }
export type Block = readonly Statement[]

/** A node that the porter makes up, reported at the place of another. */
export function nodeAt<
  const Shape extends ExprShape | Exclude<StatementShape, Definition> | Omit<Definition, keyof Located>,
>(at: Located, shape: Shape): Shape & Located {
  return { ...shape, line: at.line, source: at.source }
}

/** The nodes under `root`, in order. Functions and classes within it are listed but not entered. */
export function nodesIn(root: unknown): (Expr | Statement)[] {
  if (typeof root !== 'object' || root === null) return []
  const own = 'kind' in root ? [root as Expr | Statement] : []
  return /^(Def|Lambda|Class)$/.test(own[0]?.kind) ? own : [...own, ...Object.values(root).flatMap(nodesIn)]
}

export function someNode(root: unknown, test: (node: Expr | Statement) => boolean): boolean {
  return nodesIn(root).some(test)
}
