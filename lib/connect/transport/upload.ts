import { createHash } from 'node:crypto'
import { gzipSync } from 'node:zlib'
import { SparkException } from '../../data/errors/exceptions'
import type { Message } from '../protocol/messages'
import type { Session } from './transport-session'

const CHUNK_BYTES = 256 * 1024

/** Puts bytes in the session's cache on the server, and gives the hash by which a plan names them. */
export async function uploadToCache(session: Session, bytes: Uint8Array): Promise<string> {
  const hash = createHash('sha256').update(bytes).digest('hex')
  const response = await session.retrying(() =>
    session.channel.upload('AddArtifacts', requestsFor(session, `cache/${hash}`, bytes)),
  )
  if (session.checked(response).artifacts?.[0].isCrcSuccessful) return hash
  throw new SparkException('CONNECT_UPLOAD_DAMAGED', 'Rows were damaged on their way to the server. Try again.')
}

function* requestsFor({ knownCaller }: Session, name: string, bytes: Uint8Array): Iterable<Message<'UploadRequest'>> {
  const numChunks = Math.ceil(bytes.length / CHUNK_BYTES)
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
    const data = bytes.subarray(start, start + CHUNK_BYTES)
    const chunk = { data, crc: crc32(data) }
    if (start > 0) yield { ...knownCaller, chunk }
    else if (numChunks === 1) yield { ...knownCaller, batch: { artifacts: [{ name, data: chunk }] } }
    else yield { ...knownCaller, beginChunk: { name, totalBytes: bytes.length, numChunks, initialChunk: chunk } }
  }
}

/** Read from a gzip trailer, since `zlib.crc32` came only in Node 20.15. */
function crc32(data: Uint8Array): number {
  const stored = gzipSync(data, { level: 0 })
  return stored.readUInt32LE(stored.length - 8)
}
