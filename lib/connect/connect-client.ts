import { PySparkException } from '../data/errors/exceptions'
import { Interrupted, codeOf, host } from '../host/index'
import { callBlocking, callWithoutBlocking } from '../threads/blocking-calls'
import { captureCallSite, jobCancelled } from '../scheduler/job-errors'
import type { Endpoint } from './connection-string'
import type { Message, Request, Response } from './protocol/messages'
import type * as service from './transport/transport-service'

type Service = typeof service
type Arguments<Name extends keyof Service> = Parameters<Service[Name]> extends [string, ...infer Rest] ? Rest : never
type Result<Name extends keyof Service> = Awaited<ReturnType<Service[Name]>>
export type ExecuteResponse = Response<'ExecutePlan'>

const openClients = new Set<Client>()

// A session that was joined by its id belongs to someone else too, so only `stop` ends it.
host.system.onExit(() => openClients.forEach((client) => client.close({ release: !client.isJoined })))

/** A session on a server, as the calling thread sees it. The network is left to the service thread. */
export class Client {
  readonly serverVersion: string
  readonly isJoined: boolean
  readonly #handle = host.crypto.randomUuid()

  /** `patienceMs` is how long a call is retried once the server has stopped answering. */
  constructor(endpoint: Endpoint, patienceMs: number) {
    this.serverVersion = this.#call('open', endpoint, patienceMs).sparkVersion?.version ?? ''
    this.isJoined = endpoint.sessionId !== undefined
    openClients.add(this)
  }

  get isOpen(): boolean {
    return openClients.has(this)
  }

  analyze(request: Request<'AnalyzePlan'>): Response<'AnalyzePlan'> {
    return this.#call('analyze', request)
  }

  configure(operation: Message<'ConfigOperation'>): Response<'Config'> {
    return this.#call('configure', operation)
  }

  /** Gives the hash by which a plan names the bytes. */
  upload(bytes: Uint8Array): string {
    return this.#call('upload', bytes)
  }

  /** Runs a plan to its end. Ctrl-C stops it on the server, even while `read` is at work. */
  run<T>(plan: Message<'Plan'>, read: (responses: Iterable<ExecuteResponse>) => T): T {
    const operationId = host.crypto.randomUuid()
    const readAll = (): T => read(this.stream(plan, operationId))
    try {
      return host.threads.isMain ? host.interrupts.interruptibly(readAll) : readAll()
    } catch (error) {
      if (!(error instanceof Interrupted)) throw error
      this.#call('interrupt', operationId)
      host.interrupts.redeliver()
      throw jobCancelled('by Ctrl-C', captureCallSite(this.run))
    }
  }

  /** The server runs only a little ahead of the reader. Leaving early stops the plan. */
  *stream(plan: Message<'Plan'>, operationId = host.crypto.randomUuid()): Generator<ExecuteResponse> {
    let response: ExecuteResponse | undefined
    try {
      while (!response?.resultComplete)
        yield (response = this.#call('advance', operationId, response ? undefined : plan))
    } finally {
      if (!response?.resultComplete) this.#call('interrupt', operationId)
    }
  }

  async *streamAsync(plan: Message<'Plan'>, signal?: AbortSignal): AsyncGenerator<ExecuteResponse> {
    const [operationId, site] = [host.crypto.randomUuid(), captureCallSite(this.streamAsync)]
    let response: ExecuteResponse | undefined
    let cancellation: Error | undefined
    let interruption: Promise<void> | undefined
    const interrupt = (): Promise<void> => (interruption ??= this.#callAsync('interrupt', operationId).catch(() => {}))
    const cancel = (error: Error): void => void ((cancellation ??= error), interrupt())
    const abort = (): void => cancel(jobCancelled('by its AbortSignal', site, signal))
    const stopListening = host.interrupts.onNext(() => cancel(jobCancelled('by Ctrl-C', site)))
    signal?.addEventListener('abort', abort)
    if (signal?.aborted) abort()
    try {
      while (!response?.resultComplete) {
        if (cancellation) throw cancellation
        yield (response = await this.#callAsync('advance', operationId, response ? undefined : plan))
      }
    } catch (error) {
      throw cancellation ?? error
    } finally {
      signal?.removeEventListener('abort', abort)
      stopListening()
      if (!response?.resultComplete) await interrupt()
    }
  }

  close({ release }: { readonly release: boolean }): void {
    if (openClients.delete(this)) this.#call('close', release)
  }

  #call<Name extends keyof Service>(name: Name, ...args: Arguments<Name>): Result<Name> {
    try {
      return callBlocking(codeOf('transport-service', name), [this.#handle, ...args])
    } catch (error) {
      if ((error as Error).cause instanceof Interrupted) throw jobCancelled('by Ctrl-C', captureCallSite(this.#call))
      // The service thread's stack says nothing of the line that caused the error.
      if (error instanceof PySparkException) error.stack = stackHere(error)
      throw error
    }
  }

  #callAsync<Name extends keyof Service>(name: Name, ...args: Arguments<Name>): Promise<Result<Name>> {
    return callWithoutBlocking(codeOf('transport-service', name), [this.#handle, ...args])
  }
}

function stackHere(error: Error): string {
  return (captureCallSite(stackHere).stack ?? '').replace(/^.*/, () => `${error.name}: ${error.message}`)
}
