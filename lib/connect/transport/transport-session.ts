import { SparkException } from '../../data/errors/exceptions'
import type { Message, Method, Request, Response } from '../protocol/messages'
import type { Channel } from './channel'
import { withRetries } from './retry'
import { errorOf, failureOf, isAbridged } from './server-failures'

/** For a call that only tidies up, or adds detail: it is not worth waiting long for. */
const COURTESY_TIMEOUT_MS = 5000
/** A server that has never answered is more likely misnamed than busy. */
const FIRST_CONTACT_PATIENCE_MS = 250

type Caller = Pick<Message<'ConfigRequest'>, 'sessionId' | 'userContext' | 'clientType'>

/** One session on the server: who is calling, what is retried, and how failures are reported. */
export class Session {
  readonly channel: Channel
  readonly caller: Caller
  readonly #patienceMs: number
  /** The server's own id for the session. It changes if the server restarts, and then the session's state is gone. */
  #incarnation: string | undefined

  constructor(channel: Channel, sessionId: string, patienceMs: number) {
    const { userId, userAgent } = channel.endpoint
    this.channel = channel
    this.caller = {
      sessionId,
      userContext: { userId },
      clientType: `${userAgent} os/${process.platform} node/${process.versions.node}`,
    }
    this.#patienceMs = patienceMs
  }

  /** The caller, for a request that relies on the session's state. */
  get knownCaller(): Caller & { readonly clientObservedServerSideSessionId?: string } {
    return { ...this.caller, clientObservedServerSideSessionId: this.#incarnation }
  }

  async ask<M extends 'AnalyzePlan' | 'Config'>(method: M, request: Request<M>): Promise<Response<M>> {
    return this.checked(await this.retrying(() => this.channel.call(method, { ...request, ...this.knownCaller })))
  }

  /** Tries once, and gives nothing if that fails. */
  tell<M extends Method>(method: M, request: Request<M>): Promise<Response<M> | undefined> {
    return this.channel.call(method, { ...request, ...this.caller }, COURTESY_TIMEOUT_MS).catch(() => undefined)
  }

  /** What still fails after the retries is thrown as one of our errors. */
  async retrying<T>(attempt: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    const patienceMs = Math.min(this.#patienceMs, this.#incarnation ? Infinity : FIRST_CONTACT_PATIENCE_MS)
    try {
      return await withRetries(attempt, patienceMs, signal)
    } catch (error) {
      throw await this.#explained(error)
    }
  }

  checked<R extends { readonly serverSideSessionId?: string }>(response: R): R {
    const { serverSideSessionId: id } = response
    if (!id || id === (this.#incarnation ??= id)) return response
    const message = 'The server has lost this session, with its views and settings. Stop it, and start another.'
    throw new SparkException('INVALID_HANDLE.SESSION_CHANGED', message)
  }

  async #explained(error: unknown): Promise<unknown> {
    const failure = failureOf(error)
    if (!failure) return error
    const { address, token } = this.channel.endpoint
    const full = isAbridged(failure)
      ? await this.tell('FetchErrorDetails', { errorId: failure.info?.errorId })
      : undefined
    const hide = (text: string): string => (token === undefined ? text : text.replaceAll(token, '*****'))
    return errorOf(failure, address, hide, full?.errors?.[full.rootErrorIdx ?? 0])
  }
}
