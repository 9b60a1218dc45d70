import type { ClientReadableStream } from '@grpc/grpc-js'
import { SparkException } from '../../data/errors/exceptions'
import type { Message } from '../protocol/messages'
import { failureOf } from './server-failures'
import type { Session } from './transport-session'

type ExecuteResponse = Message<'ExecuteResponse'>

const UNKNOWN_TO_SERVER = /INVALID_HANDLE\.(OPERATION|SESSION)_NOT_FOUND/

/**
 * One running plan. The server keeps each response until it is released, so a stream that breaks, or that the server
 * ends early, is taken up again after the last response that was handed on.
 */
export class Execution {
  readonly #session: Session
  readonly #operationId: string
  readonly #plan: Message<'Plan'>
  readonly #closed = new AbortController()
  #stream: { call: ClientReadableStream<ExecuteResponse>; responses: AsyncIterator<ExecuteResponse> } | undefined
  #wasSent = false
  #lastResponseId: string | undefined

  constructor(session: Session, operationId: string, plan: Message<'Plan'>) {
    this.#session = session
    this.#operationId = operationId
    this.#plan = plan
  }

  /** The next response that holds more than progress. The last one has `resultComplete`. */
  async next(): Promise<ExecuteResponse> {
    for (;;) {
      const response = await this.#session.retrying(() => this.#receive(), this.#closed.signal)
      if (!response) continue
      const { responseId, serverSideSessionId: _, ...content } = this.#session.checked(response)
      this.#lastResponseId = responseId
      if (content.arrowBatch) void this.#release({ releaseUntil: { responseId } })
      if (Object.keys(content).length > 0) return content
    }
  }

  /** Frees what the server holds for a plan that has ended. */
  finish(): void {
    void this.#release({ releaseAll: {} })
    // Reading the stream's end closes it without a reset.
    this.#stream?.responses.next().catch(() => {})
  }

  /** Stops a plan that may still be running. */
  async interrupt(): Promise<void> {
    this.#closed.abort()
    this.#stream?.call.cancel()
    await this.#session.tell('Interrupt', { interruptType: 'operation_id', operationId: this.#operationId })
    void this.#release({ releaseAll: {} })
  }

  /** Gives nothing when the stream has ended and another is needed. */
  async #receive(): Promise<ExecuteResponse | undefined> {
    this.#closed.signal.throwIfAborted()
    const isReattached = this.#wasSent
    try {
      const { done, value } = await (this.#stream ??= this.#open()).responses.next()
      if (!done) return value
      this.#stream = undefined
      return undefined
    } catch (error) {
      this.#stream = undefined
      if (!isReattached || !UNKNOWN_TO_SERVER.test(failureOf(error)?.text ?? '')) throw error
      if (this.#lastResponseId !== undefined) {
        const message = 'The server has forgotten a query that had begun to answer. Running it again could repeat rows.'
        throw new SparkException('RESPONSE_ALREADY_RECEIVED', message)
      }
      // The request never arrived, so sending it again cannot run it twice.
      this.#wasSent = false
      return this.#receive()
    }
  }

  #open(): { call: ClientReadableStream<ExecuteResponse>; responses: AsyncIterator<ExecuteResponse> } {
    const { channel, knownCaller } = this.#session
    const operation = { ...knownCaller, operationId: this.#operationId }
    const call = this.#wasSent
      ? channel.download('ReattachExecute', { ...operation, lastResponseId: this.#lastResponseId })
      : channel.download('ExecutePlan', {
          ...operation,
          plan: this.#plan,
          requestOptions: [{ reattachOptions: { reattachable: true } }],
        })
    this.#wasSent = true
    // The iterator reports the error. Without a listener, one that came after it had ended would end the thread.
    call.on('error', () => {})
    return { call, responses: call[Symbol.asyncIterator]() }
  }

  #release(extent: Message<'ReleaseRequest'>): Promise<unknown> {
    return this.#session.tell('ReleaseExecute', { ...extent, operationId: this.#operationId })
  }
}
