import assert from 'node:assert/strict'
import { functions as F } from 'flintframe'
import { INT } from '../../../dist/data/types/data-types.js'
import { literal, newAttribute } from '../../../dist/plan/expression.js'
import { transformUp } from '../../../dist/plan/plan-tree.js'
import { runBatches } from '../../../dist/planner/optimizer/run-batches.js'
import { useSession } from './session.mjs'

describe('batches of optimizer rules', () => {
  const current = useSession()
  const limits = (count) => current.spark.backend.analyze(current.spark.range(9).limit(count).plan)
  const countDown = { name: 'CountDown', apply: (plan) => (plan.count > 0 ? { ...plan, count: plan.count - 1 } : plan) }
  const run = (batch, plan, settings = {}) => runBatches([{ name: 'Test', ...batch }], plan, settings)
  const unchecked = { 'spark.sql.planChangeValidation': 'false' }

  it('run once, or to a fixed point within their bound', () => {
    assert.equal(run({ rules: [countDown] }, limits(5)).count, 4)
    assert.equal(run({ rules: [countDown], maxRounds: 10 }, limits(5)).count, 0)
    assert.equal(run({ rules: [countDown], maxRounds: 3 }, limits(5), unchecked).count, 2)
    assert.throws(() => run({ rules: [countDown], maxRounds: 3 }, limits(5)), /'Test' still changes the plan/)
  })

  it('skip a rule that is excluded, or whose nodes the plan lacks', () => {
    assert.equal(run({ rules: [{ ...countDown, on: ['Join'] }] }, limits(5)).count, 5)
    assert.equal(
      run({ rules: [countDown] }, limits(5), { 'spark.sql.optimizer.excludedRules': 'a.CountDown' }).count,
      5,
    )
  })

  const at = (kind, change) => (plan) => transformUp(plan, (node) => (node.kind === kind ? change(node) : node))
  const stranger = newAttribute({ name: 'stranger', type: INT, nullable: true })
  const faults = [
    ['drops a column', (plan) => ({ ...plan, columns: [], output: [] }), /gives \[\] in place of/],
    ['renames a column', (plan) => ({ ...plan, output: [{ ...plan.output[0], name: 'x' }] }), /in place of/],
    ['changes a type', (plan) => ({ ...plan, columns: [{ ...plan.columns[0], expr: literal(1, INT) }] }), /as a int/],
    ['reads a missing column', at('Join', (node) => ({ ...node, condition: stranger })), /reads \[stranger/],
    ['joins a side with itself', at('Join', (node) => ({ ...node, right: node.left })), /on both sides/],
    [
      'leaves a stale output',
      at('Filter', (node) => ({ ...node, output: [...node.output, stranger] })),
      /Filter claims/,
    ],
    [
      'takes a column for never null',
      at('Filter', (node) => ({ ...node, condition: { ...node.output[1], nullable: false } })),
      /for never null/,
    ],
  ]
  for (const [what, apply, message] of faults) {
    it(`name the rule that ${what}`, () => {
      const { spark } = current
      const joined = spark.range(3).join(spark.range(4).toDF('b'), F.expr('id = b'), 'left')
      const plan = spark.backend.analyze(joined.filter('id > 0').selectExpr('id + b AS v').plan)
      const rules = [{ name: 'Faulty', apply }]
      assert.throws(() => run({ rules }, plan), /After the rule Faulty of the batch 'Test'/)
      assert.throws(() => run({ rules }, plan), message)
      assert.notEqual(run({ rules }, plan, unchecked), plan)
    })
  }
})
