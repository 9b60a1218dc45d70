import { helper, quote, type Code } from '../output/code'
import { problemMark } from '../output/marks'
import type { Block, Expr, Located } from '../syntax/ast'
import { UNPORTED, type Type } from '../types'
import type { Facts } from './facts'
import type { Scope } from './scope'

/** What the place of an expression asks of it. */
export interface Want {
  /** It goes to Spark, which must see that `1.0` is a double. */
  readonly marksFloats?: boolean
  /** It stays in the program too, which may print it. */
  readonly isKept?: boolean
  /** A dict here is an object. With `'items'`, the dicts in a list here are. */
  readonly asObject?: true | 'items'
  /** It is iterated over once, at once. */
  readonly isConsumed?: boolean
  /** It is a function that will be called with these, and TypeScript knows so too. */
  readonly parameters?: readonly Type[]
  /** It is a lambda whose result is taken for true or false. */
  readonly isTest?: boolean
  /** It is a lambda whose result is looped over. */
  readonly isIterated?: boolean
}

/** The state of one pass. The translators reach each other through it, so that their modules form no cycle. */
export interface Context {
  readonly facts: Facts
  scope: Scope
  /** The names that the program declares. */
  readonly names: Set<string>
  /** The modules of `from … import *`, latest first. */
  readonly starred: string[]
  /** What the program calls `pyspark.sql.functions`. */
  functionsAlias?: string
  /** The labels of the enclosing loops that have an `else`, and the variables of the enclosing `except`s. */
  readonly loops: (string | undefined)[]
  readonly caught: string[]
  /** The expression as a value. */
  value(node: Expr, want?: Want): Code
  /** As `value`, but a module or one of its members stays a symbol. */
  reference(node: Expr, want?: Want): Code
  /** The lines of the statements, in the current block. */
  statements(block: Block): string[]
}

/** Thrown by a translator. The nearest expression or statement is then marked and reported. */
export class Unportable extends Error {
  constructor(
    message: string,
    readonly line?: number,
  ) {
    super(message)
  }
}

export function notPorted(node: Located, error: unknown): Code {
  if (!(error instanceof Unportable)) throw error
  const code = helper('notPorted', [quote(node.source.trim())], UNPORTED)
  return { ...code, text: problemMark(error.line ?? node.line, error.message) + code.text }
}

export function inScope<T>(context: Context, scope: Scope, translate: () => T): T {
  const outer = context.scope
  context.scope = scope
  try {
    return translate()
  } finally {
    context.scope = outer
  }
}

/** A name for a variable of the porter's own, which hides none of the program's. */
export function freshName(context: Context, stem: string): string {
  let name = stem
  for (let i = 2; context.scope.ownerOf(name); i++) name = `${stem}${i}`
  return name
}
