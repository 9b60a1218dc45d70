import type { Doorbell } from './doorbell'
import type { Code } from './named-code'

/** One end of a channel between threads. Read it with `Threads.receive`. */
export interface Port {
  postMessage(message: unknown): void
  close(): void
}

/** Threads that work for one which may be blocked. They ring the bell at each reply, and never keep the process alive. */
export interface Helper<Request, Reply> {
  readonly bell: Doorbell
  /** Throws if the request cannot be cloned. */
  send(request: Request, transfer?: Port[]): void
  receive(): Reply | undefined
  /** Why it will never answer, if it will not. To be asked each time a wait ends. */
  failure(): string | undefined
  stop(): void
}

export interface ServiceCall {
  readonly id: number
  /** An async function. Its module's state lasts from call to call. */
  readonly code: Code
  readonly args: readonly unknown[]
}

export type ServiceReply = { readonly id: number } & ({ readonly value: unknown } | { readonly error: unknown })

export interface PoolOptions<Setup> {
  readonly threads: number
  /** Limits on each thread's heap, and on the young generation in it. */
  readonly heapBytes: number | undefined
  readonly youngBytes: number | undefined
  /** Every thread gets a clone. */
  readonly setup: Setup
}

/** What `runLane` of the thread module `pool-worker` is given, beside its port. */
export interface PoolThread<Setup> {
  /** From 1. A thread that replaces a dead one takes its number. */
  readonly id: number
  readonly setup: Setup
  readonly bell: Doorbell
  /** Sends what the thread prints to `sink`, until it is called with none. */
  divertOutput(sink?: (stream: 'stdout' | 'stderr', chunk: string | Uint8Array) => void): void
}

export type PoolRequest =
  /** Runs a lane on the next free thread. `port` comes with a channel's first use. */
  | { readonly kind: 'run'; readonly channel: number; readonly port?: Port }
  | { readonly kind: 'kill'; readonly channel: number }

export type PoolReply =
  | { readonly kind: 'finished'; readonly channel: number }
  /** Sent once the thread has stopped, and so can write no more. */
  | { readonly kind: 'died'; readonly channel: number; readonly reason: string }
  | { readonly kind: 'warning'; readonly message: string }

export interface IdleTimer {
  restart(): void
  stop(): void
}

export interface Threads {
  /** Without threads that share memory, every job runs on the calling one. */
  readonly hasPool: boolean
  readonly isMain: boolean
  readonly id: number
  /** Zeroed memory that other threads can see. A plain buffer where there are none. */
  sharedBuffer(bytes: number): ArrayBufferLike
  sleep(ms: number): void
  /** Lets the event loop turn once. */
  breathe(): Promise<void>
  /** A timeout that does not keep the process alive. */
  idleTimer(ms: number, action: () => void): IdleTimer
  openChannel(): readonly [Port, Port]
  /** The next message, without waiting. */
  receive<Message>(port: Port): Message | undefined
  startPool<Setup>(options: PoolOptions<Setup>): Helper<PoolRequest, PoolReply>
  /** A thread with a free event loop. `packError` makes a reply's `error` from what a call threw. */
  startService(packError: Code): Helper<ServiceCall, ServiceReply>
}
