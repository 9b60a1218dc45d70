/** Runs on the service thread (see `callBlocking`), which alone loads the AWS SDK. */
import * as sdk from '@aws-sdk/client-s3'
import { Bytes, host } from '../../host/index'
import { request, withContentMd5 } from './s3-client'
import type { BucketConfig } from './s3-config'

export interface S3Object {
  readonly key: string
  readonly size: number
  readonly modified: number
  readonly etag?: string
}

export interface Listing {
  readonly objects: S3Object[]
  /** Each ends with `/`. */
  readonly folders: string[]
}

/** A multipart upload. Its object does not exist until it is completed. */
export interface Upload {
  readonly key: string
  readonly id: string
  readonly etags: readonly string[]
}

const MAX_DELETED_AT_ONCE = 1000
const CONCURRENT_REQUESTS = 16
/** What DeleteObjects may say of one key, and not say again. */
const PASSING_FAULTS = new Set([
  'InternalError',
  'ServiceUnavailable',
  'SlowDown',
  'RequestTimeout',
  'OperationAborted',
])

function backOff(attempt: number): Promise<void> {
  return new Promise((resume) => setTimeout(resume, 25 * 2 ** attempt * (1 + Math.random())))
}

async function mapConcurrently<T, R>(items: readonly T[], action: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = []
  for (let at = 0; at < items.length; at += CONCURRENT_REQUESTS) {
    // No request may still be under way when a failure is reported.
    for (const outcome of await Promise.allSettled(items.slice(at, at + CONCURRENT_REQUESTS).map(action))) {
      if (outcome.status === 'rejected') throw outcome.reason
      results.push(outcome.value)
    }
  }
  return results
}

export function head(bucket: BucketConfig, Key: string): Promise<S3Object | undefined> {
  return request<S3Object | undefined>(
    bucket,
    async (client, Bucket) => {
      const { ContentLength = 0, LastModified, ETag } = await client.send(new sdk.HeadObjectCommand({ Bucket, Key }))
      return { key: Key, size: ContentLength, modified: LastModified?.getTime() ?? 0, etag: ETag }
    },
    { 404: undefined },
  )
}

/**
 * `first` stops at one key, and `level` groups the keys below each folder. `permitted` gives every key, or none if these
 * credentials may not list them: a user may be confined to a prefix.
 */
type Depth = 'first' | 'level' | 'permitted'

export function list(bucket: BucketConfig, prefixes: readonly string[], depth: Depth): Promise<Listing[]> {
  return mapConcurrently(prefixes, (prefix) => listOne(bucket, prefix, depth))
}

function listOne(bucket: BucketConfig, Prefix: string, depth: Depth): Promise<Listing> {
  const send = async (client: sdk.S3Client, Bucket: string): Promise<Listing> => {
    const listing: Listing = { objects: [], folders: [] }
    const Delimiter = depth === 'level' ? '/' : undefined
    const MaxKeys = depth === 'first' ? 1 : bucket.pageSize
    let ContinuationToken: string | undefined
    do {
      const page = await client.send(
        new sdk.ListObjectsV2Command({ Bucket, Prefix, Delimiter, MaxKeys, ContinuationToken }),
      )
      for (const { Key, Size = 0, LastModified, ETag } of page.Contents ?? []) {
        listing.objects.push({ key: Key!, size: Size, modified: LastModified?.getTime() ?? 0, etag: ETag })
      }
      for (const folder of page.CommonPrefixes ?? []) listing.folders.push(folder.Prefix!)
      ContinuationToken = page.NextContinuationToken
    } while (ContinuationToken && !(depth === 'first' && listing.objects.length > 0))
    return listing
  }
  return request(bucket, send, depth === 'permitted' ? { 403: { objects: [], folders: [] } } : {})
}

/** The SDK repeats a request that fails, but not a body that breaks off. */
async function download(
  bucket: BucketConfig,
  client: sdk.S3Client,
  input: sdk.GetObjectCommandInput,
): Promise<Uint8Array | undefined> {
  const bare = (etag: string): string => etag.replace(/^W\/|"/g, '')
  for (let attempt = 1; ; attempt++) {
    const { Body, ETag } = await client.send(new sdk.GetObjectCommand(input))
    try {
      const bytes = new Uint8Array(await Body!.transformToByteArray())
      // Not every store heeds If-Match.
      return input.IfMatch && ETag && bare(ETag) !== bare(input.IfMatch) ? undefined : bytes
    } catch (error) {
      if (attempt >= bucket.attempts) throw error
    }
  }
}

/** `undefined` if the object's ETag is no longer `IfMatch`. */
export function get(
  bucket: BucketConfig,
  Key: string,
  position: number,
  length: number,
  IfMatch?: string,
): Promise<Uint8Array | undefined> {
  const Range = `bytes=${position}-${position + length - 1}`
  const outcomes = { 412: undefined, 416: new Uint8Array() }
  return request(bucket, (client, Bucket) => download(bucket, client, { Bucket, Key, Range, IfMatch }), outcomes)
}

/** `undefined` if there is no such object. */
export function getAll(bucket: BucketConfig, Key: string): Promise<Uint8Array | undefined> {
  return request(bucket, (client, Bucket) => download(bucket, client, { Bucket, Key }), { NoSuchKey: undefined })
}

export async function put(bucket: BucketConfig, Key: string, Body: Uint8Array): Promise<void> {
  await request(bucket, (client, Bucket) => client.send(new sdk.PutObjectCommand({ Bucket, Key, Body })))
}

async function putOnce(bucket: BucketConfig, Key: string, Body: Uint8Array): Promise<boolean> {
  const writer = host.crypto.randomUuid()
  const input = { Bucket: bucket.name, Key, Body, IfNoneMatch: '*', Metadata: { writer } }
  for (let attempt = 1; ; attempt++) {
    const send = (client: sdk.S3Client): Promise<string> =>
      client.send(new sdk.PutObjectCommand(input)).then(() => 'made')
    // 409 is for two puts at once, of which neither may have won.
    const outcome = await request(
      bucket,
      send,
      attempt < bucket.attempts ? { 412: 'taken', 409: 'raced' } : { 412: 'taken' },
    )
    if (outcome === 'made') return true
    if (outcome === 'taken') break
    await backOff(attempt)
  }
  // The SDK may have repeated a put whose answer was lost, and met this call's own object.
  const head = new sdk.HeadObjectCommand({ Bucket: bucket.name, Key })
  return request(bucket, async (client) => (await client.send(head)).Metadata?.writer === writer, { 404: false })
}

const heedsConditions = new Set<string>()

/** An older store ignores the condition, and would let every writer win. So each bucket is tried once, on a spare key. */
export async function putIfAbsent(bucket: BucketConfig, key: string, body: Uint8Array): Promise<boolean> {
  const place = `${bucket.endpoint} ${bucket.name}`
  if (!heedsConditions.has(place)) {
    const probe = `${key.slice(0, key.lastIndexOf('/') + 1)}.flintframe-probe-${host.crypto.randomUuid()}`
    await put(bucket, probe, Bytes.alloc(0))
    const isIgnored = await putOnce(bucket, probe, Bytes.alloc(0)).finally(() => remove(bucket, [probe]))
    if (isIgnored) throw new Error('this store ignores If-None-Match, so it cannot create a file only if it is absent')
    heedsConditions.add(place)
  }
  return putOnce(bucket, key, body)
}

export async function remove(bucket: BucketConfig, keys: readonly string[]): Promise<void> {
  for (let at = 0; at < keys.length; at += MAX_DELETED_AT_ONCE) {
    let left = keys.slice(at, at + MAX_DELETED_AT_ONCE)
    for (let attempt = 1; left.length > 0; attempt++) {
      const failures = (await removeSome(bucket, left)).filter(({ Code }) => Code !== 'NoSuchKey')
      const final = failures.find(({ Code = '' }) => attempt >= bucket.attempts || !PASSING_FAULTS.has(Code))
      if (final) throw new Error(`S3 would not delete ${final.Key}: ${final.Message ?? final.Code}`)
      left = failures.map(({ Key }) => Key!)
      if (left.length > 0) await backOff(attempt)
    }
  }
}

/** Gives the keys that failed. Google's store has no DeleteObjects, and there each key is a request. */
async function removeSome(bucket: BucketConfig, keys: readonly string[]): Promise<sdk._Error[]> {
  const Delete = { Objects: keys.map((Key) => ({ Key })), Quiet: true }
  const command = withContentMd5(new sdk.DeleteObjectsCommand({ Bucket: bucket.name, Delete }))
  const send = async (client: sdk.S3Client): Promise<sdk._Error[]> => (await client.send(command)).Errors ?? []
  const failures = await request<sdk._Error[] | undefined>(bucket, send, { NotImplemented: undefined })
  if (failures) return failures
  await mapConcurrently(keys, (Key) =>
    request<unknown>(bucket, (client, Bucket) => client.send(new sdk.DeleteObjectCommand({ Bucket, Key })), {
      NoSuchKey: undefined,
    }),
  )
  return []
}

export function startUpload(bucket: BucketConfig, Key: string): Promise<string> {
  return request(
    bucket,
    async (client, Bucket) => (await client.send(new sdk.CreateMultipartUploadCommand({ Bucket, Key }))).UploadId!,
  )
}

/** Sends the upload's next part, and gives its ETag. */
export function uploadPart(bucket: BucketConfig, { key, id, etags }: Upload, Body: Uint8Array): Promise<string> {
  const part = { Key: key, UploadId: id, PartNumber: etags.length + 1, Body }
  return request(
    bucket,
    async (client, Bucket) => (await client.send(new sdk.UploadPartCommand({ Bucket, ...part }))).ETag!,
  )
}

/** Can be repeated. False if an upload is gone without having made its object. */
export async function completeUploads(bucket: BucketConfig, uploads: readonly Upload[]): Promise<boolean> {
  const outcomes = await mapConcurrently(uploads, async ({ key, id, etags }) => {
    const MultipartUpload = { Parts: etags.map((ETag, i) => ({ ETag, PartNumber: i + 1 })) }
    const command = new sdk.CompleteMultipartUploadCommand({
      Bucket: bucket.name,
      Key: key,
      UploadId: id,
      MultipartUpload,
    })
    try {
      const completed = await request(bucket, (client) => client.send(command).then(() => true), { 404: false })
      return completed || (await head(bucket, key)) !== undefined
    } catch (error) {
      // Stores differ in how they refuse to complete an upload twice.
      if (await head(bucket, key)) return true
      throw error
    }
  })
  return outcomes.every(Boolean)
}

export async function abortUploads(bucket: BucketConfig, uploads: readonly Omit<Upload, 'etags'>[]): Promise<void> {
  await mapConcurrently(uploads, ({ key, id }) => {
    const command = new sdk.AbortMultipartUploadCommand({ Bucket: bucket.name, Key: key, UploadId: id })
    return request<unknown>(bucket, (client) => client.send(command), { 404: undefined })
  })
}
