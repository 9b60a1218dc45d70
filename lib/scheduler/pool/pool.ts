import { warnOnce } from '../../data/errors/warnings'
import type { Doorbell } from '../../host/doorbell'
import { host } from '../../host/index'
import type { Helper, PoolOptions, PoolReply, PoolRequest, Port } from '../../host/threads'
import { THREAD } from './protocol'
import type { LaneMessage, LaneOrder, WorkerSetup } from './protocol'

interface Channel {
  readonly id: number
  readonly port: Port
  /** The far end, until it has been handed to the coordinator. */
  farPort?: Port
}

/** The calling thread's end of a lane. */
export class Lane {
  readonly status: Int32Array
  readonly channel: Channel
  /** Why its thread ended, if it did. */
  death: string | undefined
  /** The channel is used again once both the coordinator and the reader are done with it. */
  users = 2

  constructor(channel: Channel, status: Int32Array) {
    this.channel = channel
    this.status = status
  }

  receive(): LaneMessage | undefined {
    return host.threads.receive(this.channel.port)
  }
}

/** The calling thread's side of the worker pool. */
export class Pool {
  readonly threads: number
  readonly #coordinator: Helper<PoolRequest, PoolReply>
  readonly #lanes = new Map<number, Lane>()
  /** A closed port is freed by the event loop, which a synchronous script never reaches. So channels are reused. */
  readonly #idleChannels: Channel[] = []
  readonly #reserved: Float64Array
  #lastChannel = 0

  constructor(options: PoolOptions<WorkerSetup>) {
    this.threads = options.threads
    this.#reserved = options.setup.memory.reserved
    this.#coordinator = host.threads.startPool(options)
  }

  get bell(): Doorbell {
    return this.#coordinator.bell
  }

  /** Queues a lane. Throws, having queued nothing, if the order cannot be cloned. */
  launch(order: LaneOrder): Lane {
    const channel = this.#idleChannels.pop() ?? this.#openChannel()
    try {
      channel.port.postMessage(order)
    } catch (error) {
      this.#idleChannels.push(channel)
      throw error
    }
    const { id, farPort: port } = channel
    const lane = new Lane(channel, order.status)
    channel.farPort = undefined
    this.#lanes.set(id, lane)
    this.#coordinator.send({ kind: 'run', channel: id, port }, port && [port])
    return lane
  }

  kill(lane: Lane): void {
    this.#coordinator.send({ kind: 'kill', channel: lane.channel.id })
  }

  /** Says that no more of the lane's messages are wanted. */
  dismiss(lane: Lane): void {
    if (--lane.users > 0) return
    if (lane.death !== undefined) return lane.channel.port.close()
    while (lane.receive());
    this.#idleChannels.push(lane.channel)
  }

  /** Takes in the coordinator's news. Gives the reason why the whole pool is gone, if it is. */
  poll(): string | undefined {
    for (let reply = this.#coordinator.receive(); reply; reply = this.#coordinator.receive()) {
      if (reply.kind === 'warning') {
        warnOnce(reply.message)
        continue
      }
      const lane = this.#lanes.get(reply.channel)!
      this.#lanes.delete(reply.channel)
      if (reply.kind === 'died') this.#recordDeath(lane, reply.reason)
      this.dismiss(lane)
    }
    return this.#coordinator.failure()
  }

  stop(): void {
    this.#coordinator.stop()
    this.#reserved.fill(0, 1)
    for (const { port } of this.#idleChannels) port.close()
  }

  #recordDeath(lane: Lane, reason: string): void {
    const thread = Atomics.load(lane.status, THREAD)
    if (thread > 0) this.#reserved[thread] = 0
    lane.death = reason
    // The thread had no chance to put it back.
    if (host.heap.maySetGrowth()) host.heap.setGrowth(0)
  }

  #openChannel(): Channel {
    const [port, farPort] = host.threads.openChannel()
    return { id: ++this.#lastChannel, port, farPort }
  }
}
