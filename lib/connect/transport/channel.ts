import { Readable, type Writable } from 'node:stream'
import * as grpc from '@grpc/grpc-js'
import type { Endpoint } from '../connection-string'
import { decode, encode } from '../protocol/codec'
import type { Method, Request, Response } from '../protocol/messages'
import { METHODS, SERVICE } from '../protocol/service-messages'
import { transportError } from './server-failures'

const CONNECT_TIMEOUT_MS = 10_000

/** A gRPC connection to one server, which mends itself when it breaks. */
export class Channel {
  readonly endpoint: Endpoint
  readonly #client: grpc.Client

  constructor(endpoint: Endpoint) {
    const { address, useTls, isLoopback, keepalive } = endpoint
    this.endpoint = endpoint
    this.#client = new grpc.Client(
      `dns:${address}`,
      useTls ? grpc.credentials.createSsl() : grpc.credentials.createInsecure(),
      {
        'grpc.max_receive_message_length': -1,
        'grpc.initial_reconnect_backoff_ms': 50,
        'grpc.max_reconnect_backoff_ms': 2000,
        'grpc.service_config_disable_resolution': 1,
        'grpc.use_local_subchannel_pool': 1,
        // Through a proxy, a call to loopback would leave the machine, with its token in clear.
        'grpc.enable_http_proxy': isLoopback ? 0 : 1,
        ...(keepalive && {
          'grpc.keepalive_time_ms': keepalive.timeMs,
          'grpc.keepalive_timeout_ms': keepalive.timeoutMs,
          'grpc.keepalive_permit_without_calls': Number(keepalive.withoutCalls),
        }),
      },
    )
  }

  /** Waits until the first attempt to connect has ended, either way: a host that drops packets would never end it. */
  async settle(): Promise<void> {
    const channel = this.#client.getChannel()
    const deadline = Date.now() + CONNECT_TIMEOUT_MS
    const { IDLE, CONNECTING } = grpc.connectivityState
    for (
      let state = channel.getConnectivityState(true);
      state === IDLE || state === CONNECTING;
      state = channel.getConnectivityState(true)
    ) {
      const late = await new Promise((resolve) => channel.watchConnectivityState(state, deadline, resolve))
      if (late)
        throw transportError(
          grpc.status.UNAVAILABLE,
          this.endpoint.address,
          `no answer in ${CONNECT_TIMEOUT_MS / 1000} s`,
        )
    }
  }

  call<M extends Method>(method: M, request: Request<M>, timeoutMs = Infinity): Promise<Response<M>> {
    return new Promise((resolve, reject) => {
      const options = { deadline: Date.now() + timeoutMs }
      this.#client.makeUnaryRequest(...wireOf(method), request, this.#headers(), options, (error, response) =>
        error ? reject(error) : resolve(response!),
      )
    })
  }

  /** The server sends only as fast as the stream is read. */
  download<M extends Method>(method: M, request: Request<M>): grpc.ClientReadableStream<Response<M>> {
    return this.#client.makeServerStreamRequest(...wireOf(method), request, this.#headers())
  }

  upload<M extends Method>(method: M, requests: Iterable<Request<M>>): Promise<Response<M>> {
    return new Promise((resolve, reject) => {
      const call = this.#client.makeClientStreamRequest(...wireOf(method), this.#headers(), (error, response) =>
        error ? reject(error) : resolve(response!),
      )
      Readable.from(requests).pipe(call as Writable)
    })
  }

  close(): void {
    this.#client.close()
  }

  #headers(): grpc.Metadata {
    const { headers, token } = this.endpoint
    const metadata = new grpc.Metadata()
    for (const [name, value] of headers) metadata.set(name, value)
    if (token !== undefined) metadata.set('authorization', `Bearer ${token}`)
    return metadata
  }
}

function wireOf<M extends Method>(
  method: M,
): [path: string, (request: Request<M>) => Buffer, (bytes: Buffer) => Response<M>] {
  const [request, response] = METHODS[method]
  return [
    `/${SERVICE}/${method}`,
    (message) => encode(request, message as never) as Buffer,
    (bytes) => decode(response, bytes) as Response<M>,
  ]
}
