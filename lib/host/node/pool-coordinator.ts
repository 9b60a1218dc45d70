import { type MessagePort, SHARE_ENV } from 'node:worker_threads'
import type { Tinypool } from 'tinypool' with { 'resolution-mode': 'import' }
import { ring } from '../doorbell'
import { errorCode } from '../error-code'
import type { PoolOptions, PoolReply, PoolRequest } from '../threads'
import { describeFailure } from './describe-failure'
import type { HelperLink } from './helper-thread'

type Thread = Tinypool['threads'][number]

/** Runs on the coordinator thread, which gives tinypool the event loop that a blocked caller cannot. */
export async function coordinate(link: HelperLink<PoolOptions<unknown>>): Promise<void> {
  const { threads, heapBytes, youngBytes, setup } = link.data
  const pool = new (await import('tinypool')).Tinypool({
    filename: link.entry,
    name: 'runLane',
    minThreads: threads,
    maxThreads: threads,
    execArgv: link.flags,
    // Passed on to `Worker` as it is, though tinypool's type leaves the symbol out.
    env: SHARE_ENV as unknown as Record<string, string>,
    resourceLimits: {
      ...(heapBytes !== undefined && { maxOldGenerationSizeMb: heapBytes / 2 ** 20 }),
      ...(youngBytes !== undefined && { maxYoungGenerationSizeMb: youngBytes / 2 ** 20 }),
    },
    // A worker needs its event loop between lanes, to close handles and to collect garbage.
    useAtomics: false,
    workerData: { setup, bell: link.bell },
  })
  const coordinator = new Coordinator(pool, link)
  link.port.on('message', (request: PoolRequest) => coordinator.handle(request))
}

class Coordinator {
  readonly #pool: Tinypool
  readonly #link: HelperLink<PoolOptions<unknown>>
  readonly #idlePorts = new Map<number, MessagePort>()
  readonly #running = new Map<number, AbortController>()
  /** Every thread that has not exited yet, with the promise that it will. */
  readonly #exits = new Map<Thread, Promise<void>>()

  constructor(pool: Tinypool, link: HelperLink<PoolOptions<unknown>>) {
    this.#pool = pool
    this.#link = link
    this.#watchThreads()
    pool.on('error', (error) => {
      this.#checkThreads(error)
      this.#reply({ kind: 'warning', message: `An idle worker thread failed: ${describeFailure(error)}` })
    })
  }

  handle(request: PoolRequest): void {
    if (request.kind === 'kill') this.#running.get(request.channel)?.abort()
    else
      void this.#run(
        request.channel,
        (request.port as MessagePort | undefined) ?? this.#idlePorts.get(request.channel)!,
      )
    this.#watchThreads()
  }

  async #run(channel: number, port: MessagePort): Promise<void> {
    const controller = new AbortController()
    this.#idlePorts.delete(channel)
    this.#running.set(channel, controller)
    try {
      this.#idlePorts.set(channel, await this.#pool.run(port, { transferList: [port], signal: controller.signal }))
      this.#reply({ kind: 'finished', channel })
    } catch (error) {
      this.#checkThreads(error)
      const alive = this.#pool.threads
      await Promise.all([...this.#exits].flatMap(([thread, exit]) => (alive.includes(thread) ? [] : [exit])))
      this.#reply({ kind: 'died', channel, reason: reasonOf(error) })
    } finally {
      this.#running.delete(channel)
    }
  }

  /** tinypool replaces a thread that fails, but would wait for ever on one that just exits. */
  #watchThreads(): void {
    for (const thread of this.#pool.threads) {
      if (this.#exits.has(thread)) continue
      const exit = new Promise<void>((resolve) => {
        thread.once('exit', (code: number) => {
          this.#exits.delete(thread)
          if (this.#pool.threads.includes(thread)) thread.emit('error', new Error(`it exited with code ${code}`))
          resolve()
        })
      })
      this.#exits.set(thread, exit)
    }
  }

  /** tinypool stops replacing threads once one has failed to start. Ending this thread tells the caller. */
  #checkThreads(error: unknown): void {
    if (this.#pool.threads.length === 0) throw new Error(`no worker thread could start (${reasonOf(error)})`)
    this.#watchThreads()
  }

  #reply(reply: PoolReply): void {
    this.#link.port.postMessage(reply)
    ring(this.#link.bell)
  }
}

function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return describeFailure(error)
  return errorCode(error) === 'ERR_WORKER_OUT_OF_MEMORY' ? 'it ran out of heap memory' : error.message
}
