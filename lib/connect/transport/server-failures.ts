import { status, type ServiceError } from '@grpc/grpc-js'
import * as errors from '../../data/errors/exceptions'
import { decode } from '../protocol/codec'
import { fromEntries, type Message } from '../protocol/messages'

/** What a failed call said. */
export interface Failure {
  readonly code: status
  readonly text: string
  /** Present if Spark itself raised it: `classes`, `errorClass`, `messageParameters`, `errorId`. */
  readonly info?: Readonly<Record<string, string | undefined>>
  /** How long the server asks to be left alone. */
  readonly retryAfterMs?: number
}

/** A JVM error takes the class of the first of its superclasses that is here. */
const CLASSES = new Map<string, typeof errors.PySparkException>([
  ['org.apache.spark.sql.catalyst.parser.ParseException', errors.ParseException],
  ['org.apache.spark.sql.AnalysisException', errors.AnalysisException],
  ['java.lang.NumberFormatException', errors.NumberFormatException],
  ['java.lang.IllegalArgumentException', errors.IllegalArgumentException],
  ['java.lang.ArithmeticException', errors.ArithmeticException],
  ['java.lang.UnsupportedOperationException', errors.UnsupportedOperationException],
  ['java.lang.ArrayIndexOutOfBoundsException', errors.ArrayIndexOutOfBoundsException],
  ['java.time.DateTimeException', errors.DateTimeException],
  ['org.apache.spark.SparkRuntimeException', errors.SparkRuntimeException],
  ['org.apache.spark.SparkUpgradeException', errors.SparkUpgradeException],
  ['org.apache.spark.SparkNoSuchElementException', errors.SparkNoSuchElementException],
])

/** `undefined` for an error that did not come from a call. */
export function failureOf(error: unknown): Failure | undefined {
  const { code, details: text, metadata } = error as Partial<ServiceError>
  if (typeof code !== 'number' || text === undefined) return undefined
  const [trailer] = metadata?.get('grpc-status-details-bin') ?? []
  const { details = [] } = trailer ? decode('Status', trailer as Buffer) : {}
  const detail = <Name extends 'ErrorInfo' | 'RetryInfo'>(name: Name): Message<Name> | undefined => {
    const found = details.find(({ typeUrl }) => typeUrl?.endsWith(`/google.rpc.${name}`))
    return found && decode(name, found.value ?? new Uint8Array())
  }
  const [info, retry] = [detail('ErrorInfo'), detail('RetryInfo')]
  const { seconds = 0, nanos = 0 } = retry?.retryDelay ?? {}
  return {
    code,
    text,
    info: info && fromEntries(info.metadata),
    retryAfterMs: retry && Number(seconds) * 1000 + nanos / 1e6,
  }
}

/**
 * Whether the server closed the connection with ENHANCE_YOUR_CALM, as it does after `too_many_pings`. It is alive, and
 * the next connection pings half as often. The code alone does not tell: a message that is too large has it too.
 */
export function isThrottled({ code, text, info }: Failure): boolean {
  return code === status.RESOURCE_EXHAUSTED && !info && /Bandwidth exhausted|too_many_pings/.test(text)
}

/** Whether the same call may yet succeed. grpc-js has three ways to report a connection that broke. */
export function isTransient({ code, text, info, retryAfterMs }: Failure): boolean {
  if (code === status.UNAVAILABLE || retryAfterMs !== undefined) return true
  if (info) return info.errorClass === 'INVALID_CURSOR.DISCONNECTED'
  return code === status.CANCELLED || (code === status.INTERNAL && /RST_STREAM|INVALID_CURSOR\.DISCONNECTED/.test(text))
}

/** Trailers are small, so the server shortens a long message and leaves out long parameters. */
export function isAbridged({ text, info }: Failure): boolean {
  return info?.errorId !== undefined && (text.endsWith('...') || info.messageParameters === undefined)
}

/** `hide` takes secrets out of the server's words. */
export function errorOf(
  failure: Failure,
  address: string,
  hide: (text: string) => string,
  full?: Message<'ServerError'>,
): errors.PySparkException {
  const { info } = failure
  if (!info) return transportError(failure.code, address, hide(failure.text))
  const classes = JSON.parse(info.classes ?? '[]') as string[]
  const ErrorClass = classes.map((name) => CLASSES.get(name)).find(Boolean) ?? errors.SparkException
  const condition = info.errorClass ?? full?.sparkThrowable?.errorClass ?? 'SERVER_ERROR'
  const text = (full?.message ?? failure.text).replace(`[${condition}] `, '')
  const given = full
    ? fromEntries(full.sparkThrowable?.messageParameters)
    : (JSON.parse(info.messageParameters ?? '{}') as object)
  const parameters = Object.fromEntries(Object.entries(given).map(([name, value]) => [name, hide(String(value))]))
  const origin = condition === 'SERVER_ERROR' && classes.length > 0 ? `${classes[0]}: ` : ''
  return new ErrorClass(condition, hide(origin + text), { parameters })
}

export function transportError(code: status, address: string, reason: string): errors.SparkException {
  const failed = (condition: string, message: string): errors.SparkException =>
    new errors.SparkException(condition, `${message} (${reason.replace(/\.? *Resolution note: *$/, '')})`, {
      parameters: { address, status: status[code] },
    })
  switch (code) {
    case status.UNAVAILABLE:
      return failed(
        'CONNECT_SERVER_UNREACHABLE',
        `No Spark Connect server answers at ${address}. Check the address, that the server is running, and use_ssl.`,
      )
    case status.UNAUTHENTICATED:
    case status.PERMISSION_DENIED:
      return failed('CONNECT_ACCESS_DENIED', `The server at ${address} refused access. Check the token.`)
    default:
      return failed('CONNECT_CALL_FAILED', `A call to ${address} failed with ${status[code]}.`)
  }
}
