import { PySparkAssertionError, PySparkRuntimeError, PySparkValueError } from '../../data/errors/exceptions'
import { toJs } from '../../data/js/js-values'
import { expectString, keywords } from '../facade-arguments'
import type { SparkSession } from '../session/spark-session'

let unnamed = 0

/** Receives the metrics of one `df.observe(observation, …)`. */
export class Observation {
  readonly #name: string
  #session: SparkSession | undefined
  #metrics: Record<string, unknown> | undefined

  constructor(name?: string | { readonly name?: string }) {
    const given = keywords<{ name: string }>('Observation', { name })
    this.#name = expectString('name', given.name ?? `observation-${++unnamed}`)
    if (this.#name === '') throw new PySparkValueError('VALUE_NOT_NON_EMPTY_STR', "An observation's name is empty.")
  }

  /** The metrics by name, once an action has run the observed frame. */
  get get(): Record<string, unknown> {
    const session = this.#session
    if (!session) throw new PySparkAssertionError('NO_OBSERVE_BEFORE_GET', 'Pass the observation to observe() first.')
    return (this.#metrics ??= this.#read(session))
  }

  /**
   * Gives the name that the metrics will be kept under.
   * @internal
   */
  attach(session: SparkSession): string {
    if (this.#session) throw new PySparkAssertionError('REUSE_OBSERVATION', 'An observation serves one frame only.')
    this.#session = session
    return this.#name
  }

  /** PySpark would wait for another thread to run the action. Here nothing else could. */
  #read({ backend, settings }: SparkSession): Record<string, unknown> {
    const found = backend.observed(this.#name)
    if (!found) throw new PySparkRuntimeError('NO_ACTION_BEFORE_GET', 'No action has run the observed frame yet.')
    return Object.fromEntries(
      found.schema.fields.map(({ name, type }, i) => [name, toJs(type, settings)(found.values[i])]),
    )
  }
}
