import { type Batch, FIXED_ARRAYS, storageOf, type Vector } from '../../data/vectors/vector'
import { sliceVector } from '../../data/vectors/vector-kernels'
import { constantVector } from '../../formats/constant-vector'
import type { Attribute, Expr, Literal } from '../../plan/expression'
import { operandsOf } from '../../plan/expression-tree'
import { ordinalFinder, Scratch } from '../batches'
import type { ExpressionEnvironment } from '../operator'
import { emitExpression, nullable } from './emit'
import { type Loop, LoopBuilder } from './loop-builder'

/** Compiled once a stage. Each partition then binds it, which restarts its nondeterministic functions. */
export type Compiled<Result> = Loop<Result>

/** V8 does not optimize a very long function, so a wide projection becomes several loops of about this many lines. */
const MAX_LOOP_SIZE = 400

/** Evaluates `exprs` over batches of `input`. Columns pass through, and the rest share one loop over the rows. */
export function compileProjection(
  exprs: readonly Expr[],
  input: readonly Attribute[],
  env: ExpressionEnvironment,
): Compiled<Vector[]> {
  const ordinalOf = ordinalFinder(input)
  const computed = [...new Set(exprs.filter((expr) => expr.kind !== 'Attribute' && expr.kind !== 'Literal'))]
  const positions = new Map<Expr, number>(computed.map((expr, position) => [expr, position]))
  const loops: Loop<Vector[]>[] = []
  while (computed.length > 0) loops.push(loopForSome(computed, new LoopBuilder(ordinalOf, env, emitExpression)))
  const sources = exprs.map((expr): ((batch: Batch, results: readonly Vector[]) => Vector) => {
    if (expr.kind === 'Literal') return constantColumn(expr)
    const at = expr.kind === 'Attribute' ? ordinalOf(expr) : (positions.get(expr) as number)
    return expr.kind === 'Attribute' ? (batch) => batch.columns[at] : (_, results) => results[at]
  })
  return (partition) => {
    const bound = loops.map((loop) => loop(partition))
    return (batch, progress) => {
      const results: Vector[] = []
      for (const run of bound) results.push(...run(batch, progress))
      const columns = sources.map((source) => source(batch, results))
      return progress?.failure ? columns.map((column) => sliceVector(column, 0, progress.rows)) : columns
    }
  }
}

/**
 * Gives the rows for which `condition` is true, in an array that is valid until the next batch. A conjunct that might
 * throw sees only the rows that passed those before it.
 */
export function compilePredicate(
  condition: Expr,
  input: readonly Attribute[],
  env: ExpressionEnvironment,
): Compiled<Int32Array> {
  const builder = new LoopBuilder(ordinalFinder(input), env, emitExpression)
  const conjuncts = operandsOf('and', condition)
  const others = conjuncts.filter((conjunct) => !isTrivial(conjunct))
  // Working out a trivial test costs less than a mispredicted branch on it.
  builder.line('let keep = 1;')
  for (const conjunct of conjuncts.filter(isTrivial)) builder.line(`keep &= ${builder.emit(conjunct).value};`)
  if (others.length > 0) builder.line('if (keep === 0) continue;')
  for (const [position, conjunct] of others.entries()) {
    const { value, isNull } = builder.emit(conjunct)
    builder.line(
      position === others.length - 1 ? `keep = !${isNull} & ${value};` : `if (${isNull} || !${value}) continue;`,
    )
  }
  builder.line('rows[count] = i; count += keep;')
  const scratch = builder.constant(new Scratch())
  return builder.finish<Int32Array>(`const rows = ${scratch}.take(length); let count = 0;`, 'rows.subarray(0, count)')
}

const TRIVIAL_TESTS = new Set(['isnull', 'isnotnull', '=', '<', '<=', '>', '>='])

/** A test of columns and constants that cannot throw, takes a few instructions, and leaves `false` when it is null. */
function isTrivial(expr: Expr): boolean {
  if (expr.kind !== 'Call' || !TRIVIAL_TESTS.has(expr.name)) return false
  const isPlain = ({ kind, type }: Expr): boolean =>
    (kind === 'Attribute' || kind === 'Literal') && (expr.args.length === 1 || storageOf(type) in FIXED_ARRAYS)
  return expr.args.every(isPlain)
}

function constantColumn({ type, value }: Literal): (batch: Batch) => Vector {
  const repeated = constantVector(type, value)
  return ({ length }) => repeated(length)
}

/** Removes from `pending` as many expressions as fit one loop. */
function loopForSome(pending: Expr[], builder: LoopBuilder): Loop<Vector[]> {
  const outputs: Output[] = []
  while (outputs.length < pending.length && builder.size < MAX_LOOP_SIZE) {
    outputs.push(emitOutput(pending[outputs.length], builder))
  }
  pending.splice(0, outputs.length)
  return builder.finish(
    outputs.map(({ setUp }) => setUp).join('\n'),
    `[${outputs.map(({ vector }) => vector).join(', ')}]`,
  )
}

/** Source for before and after the loop. */
interface Output {
  readonly setUp: string
  readonly vector: string
}

function emitOutput(expr: Expr, builder: LoopBuilder): Output {
  const slot = builder.emit(expr)
  const storage = storageOf(expr.type)
  const [type, values, validity] = [builder.constant(expr.type), builder.name('out'), builder.name('valid')]
  if (storage === 'bytes' || storage === 'list' || storage === 'struct') {
    builder.line(`${values}.add(${nullable(slot)});`)
    return {
      setUp: `const ${values} = new VectorBuilder(${type});`,
      vector: `${values}.finish()`,
    }
  }
  builder.line(
    `if (${slot.isNull}) setNull(${validity} ??= allValid(length), i); else ${store(storage, values, slot.value)}`,
  )
  return {
    setUp: `const ${values} = allocateFixed('${storage}', length); let ${validity} = null;`,
    vector: `{ kind: 'fixed', type: ${type}, length, validity: ${validity}, values: ${values} }`,
  }
}

/** The wide forms stand for `writeInt64` and `writeInt128`, whose own feedback is shared with every other caller. */
function store(storage: string, values: string, value: string): string {
  if (storage === 'bool') return `${values}[i] = ${value} ? 1 : 0;`
  if (storage !== 'int64' && storage !== 'int128') return `${values}[i] = ${value};`
  const [words, write] = storage === 'int64' ? [2, 'writeInt64'] : [4, 'writeInt128']
  const sign = words === 4 ? `${values}[at + 2] = ${values}[at + 3] = high >> 31;` : ''
  return (
    `if (typeof ${value} === 'number') { const at = ${words} * i, high = Math.floor(${value} * ${2 ** -32}) | 0; ` +
    `${values}[at] = ${value}; ${values}[at + 1] = high; ${sign} } else ${write}(${values}, i, ${value});`
  )
}
