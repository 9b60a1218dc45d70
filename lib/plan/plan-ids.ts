import type { UnresolvedPlan } from './unresolved-plan'

/** A Spark Connect server caches plans by their ids, and another process may share its session. */
let lastPlanId = Math.floor(Math.random() * 2 ** 20) * 2 ** 30

export function newPlanId(): number {
  return ++lastPlanId
}

/** The plan if it has a `planId`, or else a copy that has one. */
export function identified<Plan extends UnresolvedPlan>(plan: Plan): Plan {
  return plan.planId === undefined ? { ...plan, planId: newPlanId() } : plan
}
