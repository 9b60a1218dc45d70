import type { Actor } from '../process-owner'
import type * as requests from './s3-requests'
import type { UploadNotes } from './upload-notes'

type Requests = typeof requests
type ArgumentsOf<Name extends keyof Requests> =
  Parameters<Requests[Name]> extends [unknown, ...infer Rest] ? Rest : never

/** Runs one of the functions of `s3-requests.ts`, and blocks until it is done. */
export type Send = <Name extends keyof Requests>(
  bucket: string,
  name: Name,
  ...args: ArgumentsOf<Name>
) => Awaited<ReturnType<Requests[Name]>>

export interface S3Connection {
  readonly send: Send
  readonly notes: UploadNotes
  readonly actor: Actor
  partBytesOf(bucket: string): number
}

export function locate(path: string): [bucket: string, key: string] {
  const [, , bucket, ...parts] = path.split('/')
  return [bucket, parts.join('/')]
}

/** What the keys inside the folder `key` start with. The bucket itself is the folder `''`. */
export function prefixOf(key: string): string {
  return key === '' ? '' : `${key}/`
}

/** The key of a path that is relative to the folder `key`. */
export function keyBelow(key: string, path: string): string {
  return path === '' ? key : prefixOf(key) + path
}
