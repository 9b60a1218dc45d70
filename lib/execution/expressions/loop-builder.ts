import { type DataType, simpleString } from '../../data/types/data-types'
import { readInt128, readInt64, writeInt128, writeInt64 } from '../../data/values/long'
import {
  allValid,
  allocateFixed,
  type Batch,
  nonNullReaderOf,
  setNull,
  storageOf,
  type Vector,
} from '../../data/vectors/vector'
import { VectorBuilder } from '../../data/vectors/vector-builder'
import { definitionOf } from '../../functions/registry'
import type { Attribute, Call, Expr } from '../../plan/expression'
import { generated } from '../generated-code'
import type { ExpressionEnvironment } from '../operator'

/** Where generated code keeps one row's value. `value` means nothing while `isNull` holds. */
export interface Slot {
  readonly value: string
  readonly isNull: string
}

/** Writes the statements that compute `expr`. */
export type Emitter = (expr: Expr, loop: LoopBuilder) => Slot

/** Given to a loop by a caller that wants the rows before an error, rather than the error at once. */
export interface Progress {
  /** The loop covers this many rows, and lowers it to the row at which it failed. */
  rows: number
  failure?: { readonly error: unknown }
}

/** A finished loop, bound to a partition. */
export type Loop<Result> = (partition: number) => (batch: Batch, progress?: Progress) => Result

type LoopFunction<Result> = (
  columns: readonly Vector[],
  length: number,
  constants: readonly unknown[],
  progress?: Progress,
) => Result

// prettier-ignore
const HELPERS = {
  readInt64, readInt128, writeInt64, writeInt128, nonNullReaderOf, allocateFixed, allValid, setNull, VectorBuilder,
}

/** Builds the source of one loop over the rows `i` of a batch. Every value and function goes in as a constant. */
export class LoopBuilder {
  readonly env: ExpressionEnvironment
  readonly #emitter: Emitter
  readonly #ordinalOf: (attribute: Attribute) => number
  readonly #constants: unknown[] = []
  readonly #perPartition = new Map<number, () => unknown>()
  readonly #before = new Map<string, string>()
  readonly #body: string[] = []
  /** What has been computed and is still in scope, by `#identify`; and the order in which it was added. */
  readonly #computed = new Map<number, Slot>()
  readonly #computedOrder: number[] = []
  readonly #identities = new Map<unknown, number>()
  #names = 0

  constructor(ordinalOf: (attribute: Attribute) => number, env: ExpressionEnvironment, emitter: Emitter) {
    this.#ordinalOf = ordinalOf
    this.env = env
    this.#emitter = emitter
  }

  /** How many statements the loop has so far. */
  get size(): number {
    return this.#body.length
  }

  name(prefix: string): string {
    return `${prefix}${this.#names++}`
  }

  line(statement: string): void {
    this.#body.push(statement)
  }

  /** A name for `initializer`, which is evaluated once before the loop. */
  hoist(initializer: string): string {
    let name = this.#before.get(initializer)
    if (name === undefined) this.#before.set(initializer, (name = this.name('h')))
    return name
  }

  constant(value: unknown): string {
    return this.hoist(`constants[${this.#constants.push(value) - 1}]`)
  }

  /** A constant that is made anew for each partition. */
  constantPerPartition(make: () => unknown): string {
    this.#perPartition.set(this.#constants.length, make)
    return this.constant(undefined)
  }

  column(attribute: Attribute): string {
    return this.hoist(`columns[${this.#ordinalOf(attribute)}]`)
  }

  /** Whether row `i` of a column is null. Vectors are asked, not schemas. */
  isNullAt(attribute: Attribute): string {
    const validity = this.hoist(`${this.column(attribute)}.validity`)
    return `(${validity} !== null && (${validity}[i >> 3] & (1 << (i & 7))) === 0)`
  }

  /** New variables that start as null. Numbers and booleans never hold `null` itself, so that they stay unboxed. */
  declare(type: DataType): Slot {
    const slot = { value: this.name('v'), isNull: this.name('n') }
    const storage = storageOf(type)
    const isObject = storage === 'bytes' || storage === 'list' || storage === 'struct'
    this.line(`let ${slot.value} = ${isObject ? 'null' : storage === 'bool' ? 'false' : '0'}, ${slot.isNull} = true;`)
    return slot
  }

  /** Statements that may not run, between `opening` and `closing`. What they compute is forgotten after them. */
  scoped(opening: string, write: () => void, closing = '}'): void {
    const known = this.#computedOrder.length
    this.line(opening)
    write()
    this.line(closing)
    for (const identity of this.#computedOrder.splice(known)) this.#computed.delete(identity)
  }

  /** A block that `write` can leave early with the statement that it is given. */
  block(write: (leave: string) => void): void {
    const label = this.name('block')
    this.scoped(`${label}: {`, () => write(`break ${label};`))
  }

  /** Computes `expr`, unless an equal expression is already in scope. */
  emit(expr: Expr): Slot {
    const identity = this.#identify(expr)
    const known = this.#computed.get(identity)
    if (known) return known
    const slot = this.#emitter(expr, this)
    if (identity >= 0) this.remember(expr, slot)
    return slot
  }

  remember(expr: Expr, slot: Slot): void {
    const identity = this.#identify(expr)
    this.#computed.set(identity, slot)
    this.#computedOrder.push(identity)
  }

  /** Evaluates the arguments from the left until one is null. If none is, `write` sets the result, which is not null. */
  strict(args: readonly Expr[], type: DataType, write: (values: string[], result: Slot) => void): Slot {
    // The first is outside the block, so that a long chain such as `a + b + c + …` does not nest.
    const first = args.length > 0 ? this.emit(args[0]) : undefined
    const result = this.declare(type)
    this.block((leave) => {
      const values = args.map((arg, position) => {
        const { value, isNull } = position === 0 && first ? first : this.emit(arg)
        if (isNull !== 'false') this.line(`if (${isNull}) ${leave}`)
        return value
      })
      this.line(`${result.isNull} = false;`)
      write(values, result)
    })
    return result
  }

  /** A statement that puts the outcome of `call`, a `Value` that may be null, into `result`. */
  assign(result: Slot, call: string): string {
    return `{ const r = ${call}; ${result.isNull} = r === null; if (r !== null) ${result.value} = r; }`
  }

  /** `setUp` comes before the loop, and the function then returns `result`. */
  finish<Result>(setUp: string, result: string): Loop<Result> {
    const before = Array.from(this.#before, ([initializer, name]) => `const ${name} = ${initializer};`)
    const run = generated<LoopFunction<Result>>(
      `function compiledLoop(columns, length, constants, progress) {
        ${before.join('\n')}
        ${setUp}
        let i = 0;
        try {
          for (; i < length; i++) {
            ${this.#body.join('\n')}
          }
        } catch (error) {
          if (progress === undefined) throw error;
          progress.failure = { error };
          progress.rows = length = i;
        }
        return ${result};
      }`,
      HELPERS,
    )
    const { state } = this.env
    const [shared, perPartition] = [this.#constants, this.#perPartition]
    return (partition) => {
      state.partition = partition
      const constants = perPartition.size === 0 ? shared : [...shared]
      for (const [index, make] of perPartition) constants[index] = make()
      return ({ columns, length }, progress) => {
        state.partition = partition
        return run(columns, progress?.rows ?? length, constants, progress)
      }
    }
  }

  /** A number that equal expressions share. It is negative for one that must be evaluated each time it appears. */
  #identify(expr: Expr): number {
    let identity = this.#identities.get(expr)
    if (identity === undefined) {
      const description = this.#describe(expr)
      identity = description === undefined ? -1 : this.#intern(description)
      this.#identities.set(expr, identity)
    }
    return identity
  }

  #intern(key: unknown): number {
    if (!this.#identities.has(key)) this.#identities.set(key, this.#identities.size)
    return this.#identities.get(key) as number
  }

  #describe(expr: Expr): string | undefined {
    if (expr.kind === 'Attribute' || expr.kind === 'LambdaVariable') return `${expr.kind} ${expr.id}`
    if (expr.kind === 'Literal') return `${simpleString(expr.type)} ${this.#describeData(expr.value)}`
    if (expr.kind === 'Udf') {
      const args = expr.args.map((arg) => this.#identify(arg))
      return expr.udf.deterministic && !args.includes(-1) ? `Udf ${args.join()} ${expr.udf.id}` : undefined
    }
    if (expr.kind !== 'Cast' && (expr.kind !== 'Call' || isNondeterministicCall(expr))) return undefined
    const args = (expr.kind === 'Cast' ? [expr.child] : expr.args).map((arg) => this.#identify(arg))
    if (args.includes(-1)) return undefined
    const operation = expr.kind === 'Cast' ? expr.mode : `${expr.name} ${this.#describeData(expr.bound)}`
    return `${expr.kind} ${args.join()} ${simpleString(expr.type)} ${operation}${expr.pinned ? JSON.stringify(expr.pinned) : ''}`
  }

  /** Objects are told apart by identity, which at worst misses a chance to share. */
  #describeData(data: unknown): string {
    if (typeof data === 'object' && data !== null) return `object ${this.#intern(data)}`
    return Object.is(data, -0) ? '-0' : `${typeof data} ${String(data)}`
  }
}

function isNondeterministicCall(call: Call): boolean {
  const definition = definitionOf(call.name)
  return definition.kind === 'scalar' && definition.nondeterministic === true
}
