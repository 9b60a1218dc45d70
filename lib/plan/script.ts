/** A SQL script. Its statements and expressions stay text, since a loop gives their names a new meaning each time. */
import type { QualifiedName } from './statement'

export type ScriptStep = Block | SimpleStep | Branches | Loop | ForLoop | Jump | CursorStep

interface Labelled {
  /** In lower case. */
  readonly label?: string
  readonly body: readonly ScriptStep[]
}

export interface Block extends Labelled {
  readonly kind: 'Block'
  readonly handlers: readonly Handler[]
}
export interface Handler {
  readonly exits: boolean
  /** In upper case: a condition's name, `SQLSTATE 22012`, `NOT FOUND` or `SQLEXCEPTION`. */
  readonly conditions: readonly string[]
  readonly action: ScriptStep
}
export interface SimpleStep {
  readonly kind: 'Statement'
  readonly text: string
}
/** IF and CASE. With a `subject`, each test is a value to compare it with. */
export interface Branches {
  readonly kind: 'Branches'
  readonly subject?: string
  readonly branches: readonly { readonly test: string; readonly body: readonly ScriptStep[] }[]
  readonly otherwise: readonly ScriptStep[]
}
/** WHILE, REPEAT and LOOP. */
export interface Loop extends Labelled {
  readonly kind: 'Loop'
  readonly while?: string
  readonly until?: string
}
export interface ForLoop extends Labelled {
  readonly kind: 'For'
  /** It qualifies the variables that hold the row's columns. */
  readonly variable?: string
  readonly query: string
}
export interface Jump {
  readonly kind: 'Leave' | 'Iterate'
  readonly label: string
}
export type CursorStep = { readonly cursor: QualifiedName } & (
  | { readonly kind: 'DeclareCursor'; readonly query: string }
  | { readonly kind: 'OpenCursor'; readonly using: readonly string[] }
  | { readonly kind: 'FetchCursor'; readonly into: readonly QualifiedName[] }
  | { readonly kind: 'CloseCursor' }
)
