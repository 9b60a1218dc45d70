/** Runs on the service thread (see `callBlocking`), which alone loads the AWS SDK. */
import * as sdk from '@aws-sdk/client-s3'
import type { BucketConfig } from './s3-config'

export interface S3Object {
  readonly key: string
  readonly size: number
  readonly modified: number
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
const clients = new Map<string, sdk.S3Client>()

function clientOf(bucket: BucketConfig): sdk.S3Client {
  const key = JSON.stringify(bucket)
  if (!clients.has(key)) clients.set(key, createClient(bucket))
  return clients.get(key)!
}

function createClient(bucket: BucketConfig): sdk.S3Client {
  const config: sdk.S3ClientConfig = {
    endpoint: bucket.endpoint,
    region: bucket.region ?? process.env.AWS_REGION ?? process.env.AWS_DEFAULT_REGION ?? 'us-east-1',
    followRegionRedirects: true,
    forcePathStyle: bucket.pathStyle,
    credentials: bucket.credentials && { ...bucket.credentials },
    maxAttempts: bucket.attempts,
    requestHandler: { connectionTimeout: Math.min(bucket.timeoutMs, 30_000), socketTimeout: bucket.timeoutMs },
    // Many stores that speak S3's protocol refuse the checksums that the SDK would add to every request.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
  }
  const unsigned: sdk.S3ClientConfig = {
    credentials: { accessKeyId: '', secretAccessKey: '' },
    signer: { sign: async (request) => request },
  }
  return new sdk.S3Client(bucket.anonymous ? { ...config, ...unsigned } : config)
}

function statusCodeOf(error: unknown): number | undefined {
  return (error as Partial<sdk.S3ServiceException>).$metadata?.httpStatusCode
}

/** The SDK's errors carry the signed request, so only their words are passed on. */
function plainError(error: unknown): Error {
  const { name, message, code } = error as NodeJS.ErrnoException
  const status = statusCodeOf(error)
  const advice = status === 403 ? '. Check fs.s3a.access.key, fs.s3a.secret.key and what they may do' : ''
  const words = (message || code || name).replace(/\.$/, '')
  const text = status === undefined ? `S3 cannot be reached: ${words}` : `S3 answered ${status} ${name}: ${words}`
  return Object.assign(new Error(text + advice), name === 'NoSuchKey' && { code: 'ENOENT' })
}

/** `onStatus` gives the result for the HTTP statuses that are no failure. */
async function request<T>(
  bucket: BucketConfig,
  send: (client: sdk.S3Client, Bucket: string) => Promise<T>,
  onStatus: Readonly<Record<number, T>> = {},
): Promise<T> {
  try {
    return await send(clientOf(bucket), bucket.name)
  } catch (error) {
    const status = statusCodeOf(error) ?? 0
    if (status in onStatus) return onStatus[status]
    throw plainError(error)
  }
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
      const { ContentLength = 0, LastModified } = await client.send(new sdk.HeadObjectCommand({ Bucket, Key }))
      return { key: Key, size: ContentLength, modified: LastModified?.getTime() ?? 0 }
    },
    { 404: undefined },
  )
}

/** `first` stops at one key, `level` groups the keys below each folder, and `all` gives every key. */
export function list(bucket: BucketConfig, Prefix: string, depth: 'first' | 'level' | 'all'): Promise<Listing> {
  return request(bucket, async (client, Bucket) => {
    const listing: Listing = { objects: [], folders: [] }
    const Delimiter = depth === 'level' ? '/' : undefined
    const MaxKeys = depth === 'first' ? 1 : bucket.pageSize
    let ContinuationToken: string | undefined
    do {
      const page = await client.send(
        new sdk.ListObjectsV2Command({ Bucket, Prefix, Delimiter, MaxKeys, ContinuationToken }),
      )
      for (const { Key, Size = 0, LastModified } of page.Contents ?? []) {
        listing.objects.push({ key: Key!, size: Size, modified: LastModified?.getTime() ?? 0 })
      }
      for (const folder of page.CommonPrefixes ?? []) listing.folders.push(folder.Prefix!)
      ContinuationToken = page.NextContinuationToken
    } while (ContinuationToken && !(depth === 'first' && listing.objects.length > 0))
    return listing
  })
}

export function get(bucket: BucketConfig, Key: string, position: number, length: number): Promise<Uint8Array> {
  const Range = `bytes=${position}-${position + length - 1}`
  return request<Uint8Array>(
    bucket,
    async (client, Bucket) => {
      // The SDK repeats a request that fails, but not a body that breaks off.
      for (let attempt = 1; ; attempt++) {
        const { Body } = await client.send(new sdk.GetObjectCommand({ Bucket, Key, Range }))
        try {
          return new Uint8Array(await Body!.transformToByteArray())
        } catch (error) {
          if (attempt >= bucket.attempts) throw error
        }
      }
    },
    { 416: new Uint8Array() },
  )
}

export async function put(bucket: BucketConfig, Key: string, Body: Uint8Array): Promise<void> {
  await request(bucket, (client, Bucket) => client.send(new sdk.PutObjectCommand({ Bucket, Key, Body })))
}

export async function remove(bucket: BucketConfig, keys: readonly string[]): Promise<void> {
  for (let at = 0; at < keys.length; at += MAX_DELETED_AT_ONCE) {
    const Delete = { Objects: keys.slice(at, at + MAX_DELETED_AT_ONCE).map((Key) => ({ Key })), Quiet: true }
    const { Errors = [] } = await request(bucket, (client, Bucket) =>
      client.send(new sdk.DeleteObjectsCommand({ Bucket, Delete })),
    )
    const refused = Errors.find(({ Code }) => Code !== 'NoSuchKey')
    if (refused) throw new Error(`S3 would not delete ${refused.Key}: ${refused.Message ?? refused.Code}`)
  }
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

export async function abortUploads(bucket: BucketConfig, uploads: readonly Upload[]): Promise<void> {
  await mapConcurrently(uploads, ({ key, id }) => {
    const command = new sdk.AbortMultipartUploadCommand({ Bucket: bucket.name, Key: key, UploadId: id })
    return request<unknown>(bucket, (client) => client.send(command), { 404: undefined })
  })
}
