import { PySparkValueError } from '../data/errors/exceptions'
import { host } from '../host/index'

/** A parsed `sc://host:port/;name=value;…`. It may hold a token, so only `address` is fit to print. */
export interface Endpoint {
  readonly address: string
  readonly isLoopback: boolean
  readonly useTls: boolean
  readonly token?: string
  readonly userId?: string
  readonly userAgent: string
  /** A session to join, in place of a new one. */
  readonly sessionId?: string
  readonly keepalive?: { readonly timeMs: number; readonly timeoutMs: number; readonly withoutCalls: boolean }
  /** The parameters that the protocol does not name, which are sent with each call. */
  readonly headers: readonly (readonly [string, string])[]
}

const SHAPE = /^sc:\/\/(\[[\da-f:.]+\]|[\w.-]+)(?::(\d{1,5}))?(?:\/(?:;(.*))?)?$/is
const LOOPBACK = /^(localhost|127(\.\d{1,3}){3}|\[::1\])$/i
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i
const HEADER_VALUE = /^[ -~]*$/
const DEFAULT_PORT = 15002

/** No error quotes the text: a misplaced token could be in any part of it. */
export function parseConnectionString(text: string, environment = host.system.env): Endpoint {
  const [, host, port = DEFAULT_PORT, list = ''] = SHAPE.exec(text) ?? []
  if (!host || +port < 1 || +port > 65535)
    throw invalid('It must look like sc://host:15002 or sc://host:15002/;name=value')
  const parameters = new Parameters(list)
  const isLoopback = LOOPBACK.test(host)
  const token = parameters.take('token') ?? (environment.SPARK_CONNECT_AUTHENTICATE_TOKEN || undefined)
  if (token !== undefined && !/^[!-~]+$/.test(token)) throw invalid('A token must be printable ASCII, with no spaces')
  const needsTls = token !== undefined && !isLoopback
  const useTls = parameters.flag('use_ssl') ?? needsTls
  if (needsTls && !useTls) throw invalid('A token travels only over TLS, except on loopback. Remove use_ssl=false')
  const sessionId = parameters.take('session_id')
  if (sessionId !== undefined && !UUID.test(sessionId)) {
    throw new PySparkValueError('INVALID_SESSION_UUID_ID', 'The session_id of a connection string must be a UUID.')
  }
  const keepalive = {
    timeMs: parameters.count('grpc_keepalive_time_ms') ?? 60_000,
    timeoutMs: parameters.count('grpc_keepalive_timeout_ms') ?? 20_000,
    withoutCalls: parameters.flag('grpc_keepalive_without_calls') ?? true,
  }
  return {
    address: `${host}:${port}`,
    isLoopback,
    useTls,
    token,
    sessionId,
    userId: parameters.take('user_id') ?? environment.SPARK_USER ?? environment.USER,
    userAgent: parameters.take('user_agent') ?? environment.SPARK_CONNECT_USER_AGENT ?? 'flintframe',
    keepalive: parameters.flag('grpc_keepalive_enabled') === false ? undefined : keepalive,
    headers: parameters.rest(),
  }
}

class Parameters {
  readonly #values = new Map<string, string>()

  constructor(list: string) {
    for (const pair of list.split(';').filter(Boolean)) {
      const [, name, value] = /^([\w.-]+)=(.*)$/s.exec(pair) ?? []
      if (!name) throw invalid('Each parameter must be name=value')
      this.#values.set(name.toLowerCase(), unescaped(value))
    }
  }

  take(name: string): string | undefined {
    const value = this.#values.get(name)
    this.#values.delete(name)
    return value
  }

  flag(name: string): boolean | undefined {
    const value = this.take(name)?.toLowerCase()
    if (value !== undefined && value !== 'true' && value !== 'false') throw invalid(`${name} must be true or false`)
    return value === undefined ? undefined : value === 'true'
  }

  count(name: string): number | undefined {
    const value = this.take(name)
    if (value !== undefined && !/^[1-9]\d{0,8}$/.test(value)) throw invalid(`${name} must be a positive integer`)
    return value === undefined ? undefined : Number(value)
  }

  rest(): [string, string][] {
    const headers = [...this.#values]
    if (headers.every(([name, value]) => HEADER_VALUE.test(value) && !name.endsWith('-bin'))) return headers
    throw invalid('A parameter that is sent as a header must be printable ASCII text')
  }
}

function unescaped(value: string): string {
  try {
    return decodeURIComponent(value)
  } catch {
    throw invalid('A % in a parameter must start an escape: write %25 for the sign itself')
  }
}

function invalid(reason: string): PySparkValueError {
  return new PySparkValueError('INVALID_CONNECT_URL', `The connection string is not valid. ${reason}.`)
}
