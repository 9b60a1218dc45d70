import { PySparkAssertionError, PySparkRuntimeError, PySparkValueError } from '../../data/errors/exceptions'
import { toJs } from '../../data/js/js-values'
import { identified } from '../../plan/plan-ids'
import type { Observe } from '../../plan/unresolved-plan'
import { expectString, keywords } from '../facade-arguments'
import type { SessionState } from '../session/session-state'

let unnamed = 0

/** Receives the metrics of one `df.observe(observation, …)`. */
export class Observation {
  readonly #name: string
  #observed: { readonly session: SessionState; readonly plan: Observe } | undefined
  #metrics: Record<string, unknown> | undefined

  constructor(name?: string | { readonly name?: string }) {
    const given = keywords<{ name: string }>('Observation', { name })
    this.#name = expectString('name', given.name ?? `observation-${++unnamed}`)
    if (this.#name === '') throw new PySparkValueError('VALUE_NOT_NON_EMPTY_STR', "An observation's name is empty.")
  }

  /** The metrics by name, from the first action that ran the observed frame. */
  get get(): Record<string, unknown> {
    const observed = this.#observed
    if (!observed) throw new PySparkAssertionError('NO_OBSERVE_BEFORE_GET', 'Pass the observation to observe() first.')
    return (this.#metrics ??= this.#read(observed.session, observed.plan))
  }

  /**
   * Gives the plan that `named` makes for its name.
   * @internal
   */
  attach(session: SessionState, named: (name: string) => Observe): Observe {
    if (this.#observed) throw new PySparkAssertionError('REUSE_OBSERVATION', 'An observation serves one frame only.')
    this.#observed = { session, plan: identified(named(this.#name)) }
    return this.#observed.plan
  }

  /** PySpark would wait for another thread to run the action. Here nothing else could. */
  #read({ backend, settings }: SessionState, plan: Observe): Record<string, unknown> {
    const found = backend.observed(plan)
    if (!found) throw new PySparkRuntimeError('NO_ACTION_BEFORE_GET', 'No action has run the observed frame yet.')
    return Object.fromEntries(
      found.schema.fields.map(({ name, type }, i) => [name, toJs(type, settings)(found.values[i])]),
    )
  }
}
