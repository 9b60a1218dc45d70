import './preload-pool-thread'
import type { MessagePort } from 'node:worker_threads'
import { codeOf, loadCode } from '../named-code'
import type { PoolThread, Port } from '../threads'

type OutputSink = Parameters<PoolThread<unknown>['divertOutput']>[0]

/** Loaded as the thread starts, so that a failure is the pool's and not some task's. */
const work = loadCode<(port: Port, thread: PoolThread<unknown>) => void>(codeOf('pool-worker', 'runLane'))

let sink: OutputSink

/** The pool's one task. It hands the port back, for another lane to use. */
export async function runLane(port: MessagePort): Promise<unknown> {
  const { Tinypool, workerId } = await import('tinypool')
  const { setup, bell } = Tinypool.workerData
  work(port, { id: workerId, setup, bell, divertOutput: (given) => (sink = given) })
  return Tinypool.move(port)
}

/** A worker's own streams pass through the caller's event loop, which is blocked, and may never turn again. */
function makeDivertible(name: 'stdout' | 'stderr'): void {
  const stream = process[name]
  const write = stream.write.bind(stream) as (...args: unknown[]) => boolean
  stream.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
    if (!sink || !(typeof chunk === 'string' || chunk instanceof Uint8Array)) return write(chunk, ...rest)
    const encoding = rest.find((argument) => typeof argument === 'string') as BufferEncoding | undefined
    const data = typeof chunk === 'string' && encoding ? Buffer.from(chunk, encoding) : chunk
    sink(name, typeof data === 'string' ? data : new Uint8Array(data))
    const callback = rest.at(-1)
    if (typeof callback === 'function') process.nextTick(callback, null)
    return true
  }
}

makeDivertible('stdout')
makeDivertible('stderr')
