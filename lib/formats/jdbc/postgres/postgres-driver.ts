/** Runs on the service thread (see `callBlocking`), which alone loads `pg` and holds the sockets. */
import { Client, DatabaseError, type ClientConfig, type QueryArrayConfig, type QueryArrayResult } from 'pg'
import type { Statement } from '../jdbc-dialect'
import type { Attempt } from './postgres-address'

export interface QueryResult {
  readonly fields: readonly { name: string; type: number; modifier: number; table: number; position: number }[]
  readonly length: number
  readonly columns: (string | null)[][]
}

interface Session {
  readonly client: Client
  /** The cursor's next rows, asked for while the caller works on the last. */
  ahead?: Promise<QueryResult>
}

const AS_TEXT = { getTypeParser: () => (text: string) => text } as ClientConfig['types']
const NO_PASSWORD = 'it asks for a password, and the options, PGPASSWORD and ~/.pgpass give none'
const sessions = new Map<number, Session>()

/** The server's refusal of a user, as when pg_hba.conf demands TLS or forbids it. A wrong password has another code. */
const NOT_AUTHORIZED = '28000'
const NO_TLS = /does not support SSL/

export async function connect(id: number, attempts: readonly Attempt[]): Promise<void> {
  const failures: Error[] = []
  for (const { config, ignoresHostName } of attempts) {
    const ssl = ignoresHostName ? { ...(config.ssl as object), checkServerIdentity: () => undefined } : config.ssl
    const client = new Client({ ...config, ssl, types: AS_TEXT })
    // A connection that is lost between queries fails the next one.
    client.on('error', () => {})
    sessions.set(id, { client })
    try {
      return void (await client.connect())
    } catch (error) {
      await close(id)
      if (/client password must be a/.test((error as Error).message)) throw new Error(NO_PASSWORD, { cause: error })
      if (attempts.length === 1 || !NO_TLS.test((error as Error).message)) failures.push(plainError(error))
      if (!mayDifferOtherwise(error as Error, Boolean(ssl))) break
    }
  }
  throw new Error([...new Set(failures.map(({ message }) => message))].join('; then '))
}

/** Whether to try again with TLS, or without it: the server refused this kind of connection, or the handshake failed. */
function mayDifferOtherwise(error: Error & { code?: string; syscall?: string }, usedTls: boolean): boolean {
  if (error instanceof DatabaseError) return error.code === NOT_AUTHORIZED
  const isUnreachable = error instanceof AggregateError || /^(connect|getaddrinfo)$/.test(error.syscall ?? '')
  return usedTls && !isUnreachable
}

export async function query(id: number, { text, values }: Statement): Promise<QueryResult> {
  // The extended protocol refuses a second statement in the text.
  const config = { text, values: values && [...values], rowMode: 'array', queryMode: values && 'extended' }
  try {
    const result: QueryArrayResult<(string | null)[]> = await sessions.get(id)!.client.query(config as QueryArrayConfig)
    const { fields = [], rows = [] } = result
    return {
      fields: fields.map(({ name, dataTypeID, dataTypeModifier, tableID, columnID }) => {
        return { name, type: dataTypeID, modifier: dataTypeModifier, table: tableID, position: columnID }
      }),
      length: rows.length,
      columns: fields.map((_, i) => rows.map((row) => row[i])),
    }
  } catch (error) {
    throw plainError(error)
  }
}

export async function fetchRows(id: number, cursor: string, count: number): Promise<QueryResult> {
  const session = sessions.get(id)!
  const next = (): Promise<QueryResult> => query(id, { text: `FETCH ${count} FROM ${cursor}` })
  const result = await (session.ahead ?? next())
  session.ahead = result.length === count ? next() : undefined
  // Its failure is reported by the next call, if there is one.
  session.ahead?.catch(() => {})
  return result
}

export async function close(id: number): Promise<void> {
  const session = sessions.get(id)
  sessions.delete(id)
  await session?.client.end().catch(() => {})
}

function plainError(error: unknown): Error {
  const { message, code, detail } = error as { message: string; code?: string; detail?: string }
  return Object.assign(new Error([message || code, detail].filter(Boolean).join('. ')), { code })
}
