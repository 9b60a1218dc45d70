// eslint-disable-next-line no-restricted-imports
import { callBlocking } from '../../scheduler/blocking'
import type { BucketConfig } from './s3-config'
import type * as requests from './s3-requests'

type Requests = typeof requests
type ArgumentsOf<Name extends keyof Requests> =
  Parameters<Requests[Name]> extends [unknown, ...infer Rest] ? Rest : never

/** Runs one of the functions of `requests.ts`, and blocks until it is done. */
export function send<Name extends keyof Requests>(
  bucket: BucketConfig,
  name: Name,
  ...args: ArgumentsOf<Name>
): Awaited<ReturnType<Requests[Name]>> {
  return callBlocking({ module: require.resolve('./s3-requests'), name }, [bucket, ...args])
}

/** What the keys inside the folder `key` start with. The bucket itself is the folder `''`. */
export function prefixOf(key: string): string {
  return key === '' ? '' : `${key}/`
}

/** The object `key` if there is one, and every object inside the folder of that name. */
export function keysAt(bucket: BucketConfig, key: string): string[] {
  const inside = send(bucket, 'list', prefixOf(key), 'all').objects.map((object) => object.key)
  return key !== '' && send(bucket, 'head', key) ? [key, ...inside] : inside
}
