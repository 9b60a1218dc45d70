import { MessageChannel, type MessagePort, SHARE_ENV, Worker, receiveMessageOnPort } from 'node:worker_threads'
import { type Doorbell, POLL_MS, createDoorbell, ring } from '../doorbell'
import type { Helper, Port } from '../threads'
import type { ThreadRole } from './thread-entry'

/** What a helper thread is given. */
export interface HelperLink<Data> {
  /** The file and the flags with which it starts other threads. */
  readonly entry: string
  readonly flags: string[]
  readonly port: MessagePort
  readonly bell: Doorbell
  readonly data: Data
}

const HEARTBEAT = 0
const EXITED = 1
const HEARTBEAT_MS = 1000
const MAX_SILENCE_MS = 60_000

/**
 * A blocked thread gets no `error` or `exit` events, so the helper reports its own end, even when its module cannot be
 * loaded. A heartbeat covers an end that runs no code at all.
 */
const BOOTSTRAP = `
const { link, vitals, obituary } = require('node:worker_threads').workerData
process.on('uncaughtException', (error) => {
  obituary.postMessage(String(error?.message ?? error))
  process.exit(1)
})
process.on('exit', () => {
  Atomics.store(vitals, ${EXITED}, 1)
  Atomics.add(link.bell, 0, 1)
  Atomics.notify(link.bell, 0)
})
setInterval(() => Atomics.add(vitals, ${HEARTBEAT}, 1), ${HEARTBEAT_MS})
require(link.entry)
`

/**
 * A thread with a free event loop that works for a thread which may be blocked. It must not compute for long: it
 * starts other threads for that, and reports their deaths. It never keeps the process alive.
 */
export class HelperThread<Request, Reply> implements Helper<Request, Reply> {
  readonly bell = createDoorbell()
  readonly #worker: Worker
  readonly #port: MessagePort
  readonly #obituary: MessagePort
  readonly #vitals = new Int32Array(new SharedArrayBuffer(8))
  #failure: string | undefined
  #lastBeat = 0
  #lastCheck = 0
  #silentMs = 0

  constructor(role: ThreadRole, data: unknown, transfer: MessagePort[] = []) {
    const messages = new MessageChannel()
    const obituaries = new MessageChannel()
    this.#port = messages.port1
    this.#obituary = obituaries.port1
    const entry = require.resolve('./thread-entry')
    const link: HelperLink<unknown> = { entry, flags: inheritedFlags(), port: messages.port2, bell: this.bell, data }
    this.#worker = new Worker(BOOTSTRAP, {
      eval: true,
      // The parent's flags may name a script, a loader or an input type that is not meant for this thread.
      execArgv: [],
      env: SHARE_ENV,
      workerData: { role, link, vitals: this.#vitals, obituary: obituaries.port2 },
      transferList: [messages.port2, obituaries.port2, ...transfer],
    })
    this.#worker.on('error', (error) => (this.#failure ??= error.message))
    this.#worker.unref()
  }

  send(request: Request, transfer: Port[] = []): void {
    this.#port.postMessage(request, transfer as MessagePort[])
  }

  receive(): Reply | undefined {
    return receiveMessageOnPort(this.#port)?.message
  }

  failure(): string | undefined {
    if (Atomics.load(this.#vitals, EXITED)) {
      this.#failure ??= receiveMessageOnPort(this.#obituary)?.message ?? 'it exited'
    } else if (this.#measureSilence() > MAX_SILENCE_MS) {
      this.#failure ??= 'it stopped responding'
    }
    return this.#failure
  }

  stop(): void {
    this.#failure ??= 'it was stopped'
    this.#port.close()
    this.#obituary.close()
    void this.#worker.terminate()
    ring(this.bell)
  }

  /** Counts only time spent watching, so that a suspended process or a debugger's pause is not taken for a death. */
  #measureSilence(): number {
    const beat = Atomics.load(this.#vitals, HEARTBEAT)
    const time = process.uptime() * 1000
    this.#silentMs = beat === this.#lastBeat ? this.#silentMs + Math.min(time - this.#lastCheck, 2 * POLL_MS) : 0
    this.#lastBeat = beat
    this.#lastCheck = time
    return this.#silentMs
  }
}

/** The parent's flags that change how modules are found and run, which a thread that loads users' modules needs too. */
function inheritedFlags(): string[] {
  const inherited =
    /^--(conditions=.+|enable-source-maps|preserve-symlinks|no-warnings|no-deprecation|(no-)?experimental-(strip-types|transform-types|require-module))$/
  return process.execArgv.flatMap((flag, at, flags) => {
    if (flag === '-C' || flag === '--conditions') return [`--conditions=${flags[at + 1]}`]
    return inherited.test(flag) ? [flag] : []
  })
}
