/** The AWS SDK's client for a bucket, and its errors in plain words. Only the service thread loads this. */
import * as sdk from '@aws-sdk/client-s3'
import { Bytes, errorCode, host } from '../../host/index'
import type { BucketConfig } from './s3-config'
import { regionOf } from './s3-region'

const clients = new Map<string, sdk.S3Client>()

function clientOf(bucket: BucketConfig): sdk.S3Client {
  const key = JSON.stringify(bucket)
  if (!clients.has(key)) clients.set(key, createClient(bucket))
  return clients.get(key)!
}

function createClient(bucket: BucketConfig): sdk.S3Client {
  const config: sdk.S3ClientConfig = {
    endpoint: bucket.endpoint,
    region: regionOf(bucket),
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

/** DeleteObjects needs a checksum. The SDK sends CRC-32, but Content-MD5 is the one that every store takes. */
export function withContentMd5(command: sdk.DeleteObjectsCommand): sdk.DeleteObjectsCommand {
  command.middlewareStack.add(
    (next) => (args) => {
      const { headers, body } = args.request as { headers: Record<string, string>; body: string }
      for (const name of Object.keys(headers)) if (/^x-amz-(sdk-)?checksum-/i.test(name)) delete headers[name]
      headers['content-md5'] = Bytes.from(host.crypto.hexDigest('md5', body), 'hex').toString('base64')
      return next(args)
    },
    { step: 'build', priority: 'low' },
  )
  return command
}

function statusCodeOf(error: unknown): number | undefined {
  return (error as Partial<sdk.S3ServiceException>).$metadata?.httpStatusCode
}

function adviceFor(error: Error, bucket: BucketConfig): string {
  const { $response, Region } = error as { $response?: { headers?: Record<string, string> }; Region?: string }
  const [used, actual] = [regionOf(bucket), $response?.headers?.['x-amz-bucket-region'] ?? Region]
  const status = statusCodeOf(error)
  if (actual && actual !== used)
    return `. The bucket is in ${actual}, not ${used}: set fs.s3a.endpoint.region to ${actual}`
  if (status === 403) return '. Check fs.s3a.access.key, fs.s3a.secret.key and what they may do'
  const mayBeRegion = status === 301 || (status === 400 && /Unknown|Authorization|Region/.test(error.name))
  return mayBeRegion ? `. The request was signed for the region ${used}: check fs.s3a.endpoint.region` : ''
}

/** The SDK's errors carry the signed request, so only their words are passed on. */
function plainError(error: Error, bucket: BucketConfig): Error {
  const { name, message } = error
  const status = statusCodeOf(error)
  const words = (message || errorCode(error) || name).replace(/\.$/, '')
  const answer = name.startsWith('Unknown') ? `S3 answered ${status}` : `S3 answered ${status} ${name}: ${words}`
  const text = (status === undefined ? `S3 cannot be reached: ${words}` : answer) + adviceFor(error, bucket)
  const code = name === 'NoSuchKey' ? 'ENOENT' : /^(InvalidPart|EntityTooSmall)/.test(name) ? 'EINVAL' : undefined
  return Object.assign(new Error(text), code && { code })
}

/** `onFailure` gives the results for the HTTP statuses, and the names of errors, that are no failure. */
export async function request<T>(
  bucket: BucketConfig,
  send: (client: sdk.S3Client, Bucket: string) => Promise<T>,
  onFailure: Readonly<Record<number | string, T>> = {},
): Promise<T> {
  try {
    return await send(clientOf(bucket), bucket.name)
  } catch (error) {
    const expected = [(error as Error).name, statusCodeOf(error) ?? 0].find((key) => Object.hasOwn(onFailure, key))
    if (expected !== undefined) return onFailure[expected]
    throw plainError(error as Error, bucket)
  }
}
