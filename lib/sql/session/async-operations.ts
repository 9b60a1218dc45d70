import { SparkException } from '../../data/errors/exceptions'
import { keywords, wrongType } from '../facade-arguments'

export interface AsyncOptions {
  /** Aborting it cancels the job, and the call rejects with an `AbortError`. */
  readonly signal?: AbortSignal
}

interface Running {
  readonly controller: AbortController
  readonly tags: ReadonlySet<string>
}

/** A session's non-blocking actions, so that they can be interrupted. A blocking one leaves nobody to do it. */
export class Operations {
  /** The tags that each new operation takes. */
  readonly tags = new Set<string>()
  readonly #running = new Map<string, Running>()
  #lastId = 0

  start(options: AsyncOptions | undefined): { readonly signal: AbortSignal; end(): void } {
    const { signal } = keywords<AsyncOptions>('An async action', { options }, { extra: ['signal'] })
    if (signal !== undefined && typeof signal.aborted !== 'boolean') throw wrongType('signal', 'an AbortSignal', signal)
    signal?.throwIfAborted()
    const id = String(++this.#lastId)
    const controller = new AbortController()
    const abort = (): void => controller.abort(signal?.reason)
    signal?.addEventListener('abort', abort)
    this.#running.set(id, { controller, tags: new Set(this.tags) })
    const end = (): void => {
      signal?.removeEventListener('abort', abort)
      this.#running.delete(id)
    }
    return { signal: controller.signal, end }
  }

  async run<T>(options: AsyncOptions | undefined, action: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const { signal, end } = this.start(options)
    try {
      return await action(signal)
    } finally {
      end()
    }
  }

  /** Gives the ids of the operations that it stopped. */
  interrupt(matches: (id: string, tags: ReadonlySet<string>) => boolean): string[] {
    const chosen = [...this.#running].filter(([id, { tags }]) => matches(id, tags))
    for (const [id, { controller }] of chosen) {
      controller.abort(new SparkException('SPARK_JOB_CANCELLED', `Operation ${id} was interrupted.`))
    }
    return chosen.map(([id]) => id)
  }
}
