import { readSetting, type Settings } from '../../conf/setting'
import { EXCLUDED_RULES, PLAN_CHANGE_VALIDATION } from '../../conf/settings/planner-settings'
import { internalError } from '../../data/errors/exceptions'
import { host, lazy } from '../../host/index'
import type { LogicalPlan } from '../../plan/logical'
import { somePlan } from '../../plan/plan-tree'
import type { Batch, Rule } from './rule'

const validator = lazy<typeof import('./validate-plan')>(() => require('./validate-plan'))

/** Applies the batches in order. With `spark.sql.planChangeValidation`, it checks the plan after every rule. */
export function runBatches(batches: readonly Batch[], analyzed: LogicalPlan, settings: Settings): LogicalPlan {
  const isExcluded = exclusionsOf(settings)
  const validate = validatorFor(settings)
  validate?.(analyzed, analyzed, 'the analyzer')
  let plan = analyzed
  let kinds: Set<LogicalPlan['kind']> | undefined

  const apply = (rule: Rule, batch: Batch): void => {
    if (isExcluded(rule) || rule.on?.some((kind) => (kinds ??= kindsIn(plan)).has(kind)) === false) return
    const rewritten = rule.apply(plan, settings)
    if (rewritten === plan) return
    validate?.(rewritten, plan, `the rule ${rule.name} of the batch '${batch.name}'`)
    plan = rewritten
    kinds = undefined
  }

  for (const batch of batches) {
    for (let round = 1; ; round++) {
      const before = plan
      for (const rule of batch.rules) apply(rule, batch)
      if (batch.maxRounds === undefined || plan === before) break
      if (round < batch.maxRounds) continue
      if (validate) throw internalError(`The batch '${batch.name}' still changes the plan after ${round} rounds.`)
      break
    }
  }
  return plan
}

/** Loaded only when it is asked for. */
export function validatorFor(settings: Settings): typeof import('./validate-plan').validatePlan | undefined {
  if (!(readSetting(settings, PLAN_CHANGE_VALIDATION) ?? host.system.env.SPARK_TESTING !== undefined)) return undefined
  return validator().validatePlan
}

function exclusionsOf(settings: Settings): (rule: Rule) => boolean {
  // Spark names its rules with their package.
  const excluded = readSetting(settings, EXCLUDED_RULES)
    ?.split(',')
    .map((name) => name.trim().split('.').at(-1))
  return ({ name, required }) =>
    excluded !== undefined && !required && (excluded.includes('*') || excluded.includes(name))
}

function kindsIn(plan: LogicalPlan): Set<LogicalPlan['kind']> {
  const kinds = new Set<LogicalPlan['kind']>()
  somePlan(plan, ({ kind }) => (kinds.add(kind), false))
  return kinds
}
