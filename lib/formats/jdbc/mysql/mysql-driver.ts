/** Runs on the service thread (see `callBlocking`), which alone loads `mysql2` and holds the sockets. */
import { createConnection, type Connection, type ConnectionOptions, type FieldPacket } from 'mysql2'
import type { Bytes } from '../../../host/index'
import { holdsBytes, type MysqlField } from './mysql-types'

export interface QueryResult {
  readonly fields: readonly MysqlField[]
  readonly length: number
  /** Bytes are in hexadecimal. */
  readonly columns: (string | null)[][]
}

type RawRow = readonly (Bytes | null)[]

interface Session {
  readonly connection: Connection
  /** Rejects when the connection is lost. The driver tells that only to queries that have a callback. */
  readonly lost: Promise<never>
  /** The query whose rows are being fetched. The socket is paused while they wait. */
  cursor?: { readonly rows: AsyncIterator<RawRow>; fields: MysqlField[] }
}

const RAW = { rowsAsArray: true, typeCast: false }
const sessions = new Map<number, Session>()

export async function connect(id: number, config: ConnectionOptions, triesPlain: boolean): Promise<void> {
  const connection = createConnection(config)
  const lost = new Promise<never>((_, reject) => connection.on('error', reject))
  lost.catch(() => {})
  sessions.set(id, { connection, lost })
  try {
    await new Promise<void>((resolve, reject) => connection.connect((error) => (error ? reject(error) : resolve())))
  } catch (error) {
    connection.destroy()
    sessions.delete(id)
    if (!triesPlain || (error as { code?: string }).code !== 'HANDSHAKE_NO_SSL_SUPPORT') throw plainError(error)
    await connect(id, { ...config, ssl: undefined }, false)
  }
}

export function query(id: number, sql: string): Promise<QueryResult> {
  return new Promise((resolve, reject) => {
    sessions.get(id)!.connection.query({ sql, ...RAW }, (error, rows: unknown, fields?: FieldPacket[]) => {
      if (error) reject(plainError(error))
      else resolve(resultOf(fields?.map(fieldOf) ?? [], fields ? (rows as RawRow[]) : []))
    })
  })
}

export async function openCursor(id: number, sql: string): Promise<void> {
  const session = sessions.get(id)!
  const started = session.connection.query({ sql, ...RAW })
  started.on('fields', (fields: unknown) => (session.cursor!.fields = (fields as FieldPacket[]).map(fieldOf)))
  const stream = started.stream({ highWaterMark: 4096 })
  // The iterator reports the failure, when it is next asked.
  stream.on('error', () => {})
  session.lost.catch((error) => stream.destroy(error))
  session.cursor = { rows: stream[Symbol.asyncIterator](), fields: [] }
}

export async function fetchRows(id: number, count: number): Promise<QueryResult> {
  const session = sessions.get(id)!
  const cursor = session.cursor!
  const rows: RawRow[] = []
  try {
    for (let step; rows.length < count && !(step = await cursor.rows.next()).done;) rows.push(step.value)
  } catch (error) {
    throw plainError(error)
  }
  if (rows.length < count) session.cursor = undefined
  return resultOf(cursor.fields, rows)
}

export async function close(id: number): Promise<void> {
  const session = sessions.get(id)
  sessions.delete(id)
  // A polite end would wait for the rows that are left.
  if (session?.cursor) session.connection.destroy()
  else if (session) await new Promise((resolve) => session.connection.end(resolve))
}

function fieldOf({ name, columnType, columnLength, decimals, flags, characterSet }: FieldPacket): MysqlField {
  const isBinary = characterSet === 63
  return { name, code: columnType!, length: columnLength!, decimals, isUnsigned: (Number(flags) & 32) !== 0, isBinary }
}

function resultOf(fields: readonly MysqlField[], rows: readonly RawRow[]): QueryResult {
  const columns = fields.map((field, i) => {
    const encoding = holdsBytes(field) ? 'hex' : 'utf8'
    return rows.map((row) => row[i]?.toString(encoding) ?? null)
  })
  return { fields, length: rows.length, columns }
}

/** The driver's own error holds the statement, with its values. */
function plainError(error: unknown): Error {
  const { message, code, sqlState } = error as { message: string; code?: string; sqlState?: string }
  return Object.assign(new Error(message || code), { code, sqlState })
}
