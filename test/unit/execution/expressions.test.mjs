import assert from 'node:assert/strict'
import fc from 'fast-check'
import { isNumeric, simpleString } from '../../../dist/data/types/data-types.js'
import { valuesOf } from '../../../dist/data/vectors/vector.js'
import { vectorOf } from '../../../dist/data/vectors/vector-from-values.js'
import { compilePredicate, compileProjection } from '../../../dist/execution/expressions/compile-expressions.js'
import { bindCall, bindCast } from '../../../dist/functions/bind.js'
import { evaluateConstant } from '../../../dist/functions/interpret.js'
import { literal, newAttribute } from '../../../dist/plan/expression.js'
import { transformExpr } from '../../../dist/plan/expression-tree.js'
import { check, columns, outcomeOf, TEXT, typeOf, TYPES, valuesOfType, withSession } from './support.mjs'

const NUMERIC = TYPES.filter(isNumeric).concat(typeOf('decimal(15,2)'), typeOf('decimal(3,1)'))
const [BOOLEAN, STRING] = [typeOf('boolean'), typeOf('string')]
const MODES = fc.constantFrom('true', 'false').map((ansi) => ({ 'spark.sql.ansi.enabled': ansi }))

/** Holds the compiled loop equal to the interpreter, which only calls the functions' definitions. */
function assertCompiledAsInterpreted(build, table, settings = {}) {
  const input = table.map(({ type }) => newAttribute({ name: 'c', type, nullable: true }))
  const expr = build((name, ...args) => bindCall(name, args, settings).expr, ...input)
  const batch = { length: table[0].values.length, columns: table.map(({ vector }) => vector) }
  const env = { settings, state: { partition: 0 } }
  const interpret = (_, row) => {
    const valueOf = (node) => (input.includes(node) ? literal(table[input.indexOf(node)].values[row], node.type) : node)
    return evaluateConstant(transformExpr(expr, valueOf), settings)
  }
  const expected = outcomeOf(() => table[0].values.map(interpret))
  assert.deepEqual(
    outcomeOf(() => valuesOf(compileProjection([expr], input, env)(0)(batch)[0])),
    expected,
  )
  if (expr.type.kind !== 'boolean' || expected.condition) return
  assert.deepEqual(
    [...compilePredicate(expr, input, env)(0)(batch)],
    expected.flatMap((value, row) => (value ? [row] : [])),
  )
}

const tableOf = (length, ...types) => fc.tuple(...types.map((type) => columns(type, length)))

describe('compiled expressions', () => {
  for (const operator of ['+', '-', '*', '/', '%']) {
    it(`compute ${operator} as its definition does`, () => {
      const sameOrNot = fc.oneof(
        fc.constantFrom(...NUMERIC).map((type) => [type, type]),
        fc.tuple(fc.constantFrom(...NUMERIC), fc.constantFrom(...NUMERIC)),
      )
      const operands = sameOrNot.chain((types) => tableOf(2, ...types))
      const build = (call, a, b) => call(operator, a, b)
      check(
        fc.property(operands, MODES, (table, settings) => assertCompiledAsInterpreted(build, table, settings)),
        500,
      )
    })
  }

  it('cast between numbers as the cast functions do', () => {
    const source = fc.constantFrom(...NUMERIC).chain((type) => tableOf(2, type))
    check(
      fc.property(source, fc.constantFrom(...NUMERIC), fc.constantFrom('ansi', 'legacy', 'try'), (table, to, mode) =>
        assertCompiledAsInterpreted((_, a) => bindCast(a, to, {}, mode), table),
      ),
      1500,
    )
  })

  for (const type of TYPES) {
    it(`compare values of ${simpleString(type)} as the definitions do`, () => {
      const operators = fc.constantFrom('=', '<', '<=', '>', '>=', '<=>')
      const list = fc.array(valuesOfType(type), { minLength: 1, maxLength: 20, size: 'max' })
      check(
        fc.property(tableOf(12, type, type), operators, list, (table, operator, values) => {
          const constants = [table[0].values[0], ...values].map((value) => literal(value, type))
          assertCompiledAsInterpreted((call, a, b) => call(operator, a, b), table)
          assertCompiledAsInterpreted((call, a) => call(operator, a, constants[0]), table)
          assertCompiledAsInterpreted((call, a) => call(operator, constants[0], a), table)
          assertCompiledAsInterpreted((call, a) => call('in', a, ...constants), table)
        }),
        40,
      )
    })
  }

  it('match text on its bytes as the definitions do', () => {
    const patterns = fc.oneof(TEXT, fc.string({ unit: fc.constantFrom('a', 'b', '%', '%', '_', 'é'), maxLength: 5 }))
    const names = fc.constantFrom('like', 'like', 'startswith', 'endswith', 'contains')
    check(
      fc.property(tableOf(30, STRING), names, patterns, (table, name, pattern) =>
        assertCompiledAsInterpreted((call, a) => call(name, a, literal(pattern, STRING)), table),
      ),
      400,
    )
  })

  it('follow three-valued logic and choose branches as the definitions do', () => {
    const shapes = [
      (call, a, b, c) => call('and', call('or', a, b), call('not', c)),
      (call, a, b, c) => call('or', call('or', a, call('isnull', b)), call('and', c, a)),
      (call, a, b, c) => call('when', a, b, call('isnotnull', call('not', b)), c),
      (call, a, b, c) => call('when', call('not', a), call('not', b), c, call('not', b), call('not', b)),
      (call, a, b, c) => call('coalesce', call('if', a, b, c), a),
    ]
    for (const shape of shapes) {
      check(
        fc.property(tableOf(40, BOOLEAN, BOOLEAN, BOOLEAN), (table) => assertCompiledAsInterpreted(shape, table)),
        20,
      )
    }
  })

  it('never evaluate a branch that is not taken', () => {
    const int = typeOf('int')
    const values = [0, 4, null]
    const guarded = (call, a) => call('if', call('=', a, literal(0, int)), a, call('%', literal(9, int), a))
    assertCompiledAsInterpreted(guarded, [{ type: int, values, vector: vectorOf(int, values) }])
  })

  it('keep text that looks like code as text', () => {
    const text = '`${process.exit(1)}` */ "); throw 1 // \u2028'
    withSession({}, (spark) => {
      const [row] = spark.range(1).selectExpr(`concat(id, '${text}') AS \`a"); throw 1 //\``).collect()
      assert.deepEqual([...row], [`0${text}`])
    })
  })

  it('handle very wide and very deep projections', () => {
    const long = typeOf('bigint')
    const input = newAttribute({ name: 'n', type: long, nullable: false })
    const plus = (a, b) => bindCall('+', [a, b], {}).expr
    const wide = Array.from({ length: 1500 }, (_, i) => plus(input, literal(i, long)))
    const deep = wide.slice(0, 600).reduce((sum) => plus(sum, input), input)
    const doubling = wide.slice(0, 40).reduce((sum) => plus(sum, sum), input)
    const evaluate = compileProjection([...wide, deep, doubling], [input], { settings: {}, state: { partition: 0 } })(0)
    const results = evaluate({ length: 1, columns: [vectorOf(long, [3])] }).flatMap(valuesOf)
    assert.deepEqual(results, [...wide.map((_, i) => 3 + i), 3 * 601, 3 * 2 ** 40])
  })
})
