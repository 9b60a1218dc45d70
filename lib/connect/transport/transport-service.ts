/** What the service thread does for lib/connect/connect-client.ts. Its event loop runs while the caller's is blocked. */
import { PySparkRuntimeError } from '../../data/errors/exceptions'
import type { Endpoint } from '../connection-string'
import type { Message, Request, Response } from '../protocol/messages'
import { Channel } from './channel'
import { Execution } from './reattachable-execution'
import { Session } from './transport-session'
import { uploadToCache } from './upload'

const sessions = new Map<string, { session: Session; executions: Map<string, Execution> }>()

export async function open(handle: string, endpoint: Endpoint, patienceMs: number): Promise<Response<'AnalyzePlan'>> {
  const session = new Session(new Channel(endpoint), endpoint.sessionId ?? handle, patienceMs)
  try {
    await session.channel.settle()
    const greeting = await session.ask('AnalyzePlan', { sparkVersion: {} })
    sessions.set(handle, { session, executions: new Map() })
    return greeting
  } catch (error) {
    session.channel.close()
    throw error
  }
}

export function analyze(handle: string, request: Request<'AnalyzePlan'>): Promise<Response<'AnalyzePlan'>> {
  return opened(handle).session.ask('AnalyzePlan', request)
}

export function configure(handle: string, operation: Message<'ConfigOperation'>): Promise<Response<'Config'>> {
  return opened(handle).session.ask('Config', { operation })
}

export function upload(handle: string, bytes: Uint8Array): Promise<string> {
  return uploadToCache(opened(handle).session, bytes)
}

/** The next response of an operation. The first call brings the plan. */
export async function advance(
  handle: string,
  operationId: string,
  plan?: Message<'Plan'>,
): Promise<Response<'ExecutePlan'>> {
  const { session, executions } = opened(handle)
  if (plan) executions.set(operationId, new Execution(session, operationId, plan))
  const execution = executions.get(operationId)!
  const finish = (): void => void (executions.delete(operationId) && execution.finish())
  try {
    const response = await execution.next()
    if (response.resultComplete) finish()
    return response
  } catch (error) {
    finish()
    throw sessions.has(handle) ? error : stopped()
  }
}

/** Does nothing to an operation that has ended. */
export async function interrupt(handle: string, operationId: string): Promise<void> {
  const executions = sessions.get(handle)?.executions
  const execution = executions?.get(operationId)
  executions?.delete(operationId)
  await execution?.interrupt()
}

/** Stops the session's operations, and with `release` has the server drop the session too. */
export async function close(handle: string, release: boolean): Promise<void> {
  const { session, executions } = opened(handle)
  const running = [...executions.values()]
  sessions.delete(handle)
  executions.clear()
  await Promise.all(running.map((execution) => execution.interrupt()))
  if (release) await session.tell('ReleaseSession', {})
  session.channel.close()
}

function opened(handle: string): { session: Session; executions: Map<string, Execution> } {
  const entry = sessions.get(handle)
  if (entry) return entry
  throw stopped()
}

function stopped(): PySparkRuntimeError {
  return new PySparkRuntimeError(
    'SESSION_STOPPED',
    'The remote session has been stopped. Start another with the builder.',
  )
}
