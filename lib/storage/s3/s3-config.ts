import { byteSize } from '../../conf/setting'
import { notImplemented } from '../../data/errors/exceptions'
import { warnOnce } from '../../data/errors/warnings'
import { FormatOptions, invalidOption } from '../../records/format-options'

/** How to reach one bucket. What is absent is left to the AWS SDK, which reads the environment and `~/.aws`. */
export interface BucketConfig {
  readonly name: string
  readonly endpoint?: string
  readonly region?: string
  readonly pathStyle: boolean
  readonly anonymous: boolean
  readonly credentials?: {
    readonly accessKeyId: string
    readonly secretAccessKey: string
    readonly sessionToken?: string
  }
  readonly attempts: number
  readonly timeoutMs: number
  readonly pageSize: number
  readonly partBytes: number
}

// prettier-ignore
const KNOWN = new Set([
  'endpoint', 'endpoint.region', 'path.style.access', 'connection.ssl.enabled', 'access.key', 'secret.key',
  'session.token', 'aws.credentials.provider', 'attempts.maximum', 'connection.timeout', 'paging.maximum',
  'multipart.size', 'impl',
].map((name) => `fs.s3a.${name}`))
/** Passing over one of these would send data somewhere, or leave it in a state, that the user has ruled out. */
const REFUSED = /encryption|^fs\.s3a\.(assumed\.role|proxy|acl|create\.storage\.class)/
/** The providers of keys that are given as settings, or that the SDK finds by itself. */
const PROVIDERS =
  /(Anonymous|Simple|Temporary|Default|EnvironmentVariable|Profile|IAMInstance|Container|WebIdentityToken)\w*$/
const MIN_PART_BYTES = 5 << 20

export function bucketConfig(name: string, options: FormatOptions): BucketConfig {
  const own = new FormatOptions(entriesFor(name, options), options.settings)
  for (const key of Object.keys(own.values).filter((key) => !KNOWN.has(key))) {
    if (REFUSED.test(key)) throw notImplemented(`The setting ${key}`)
    warnOnce(`The setting ${key} has no effect in flintframe.`)
  }
  const providers = own.text('fs.s3a.aws.credentials.provider')?.split(',') ?? []
  const unknown = providers.find((provider) => !PROVIDERS.test(provider.trim()))
  if (unknown) throw notImplemented(`The credentials provider ${unknown}`, 'Set fs.s3a.access.key and its secret.')
  return {
    name,
    endpoint: endpointOf(own),
    region: own.text('fs.s3a.endpoint.region'),
    pathStyle: own.flag('fs.s3a.path.style.access'),
    anonymous: providers.length === 1 && providers[0].includes('Anonymous'),
    credentials: credentialsOf(own),
    attempts: Math.max(1, own.integer('fs.s3a.attempts.maximum', 5)),
    timeoutMs: timeoutOf(own),
    pageSize: Math.max(1, own.integer('fs.s3a.paging.maximum', 1000)),
    partBytes: partBytesOf(own),
  }
}

/** A bucket's own entry goes before the general one; then an option before a setting. */
function entriesFor(bucket: string, { values, settings }: FormatOptions): Record<string, string> {
  const prefixed = Object.entries(settings)
    .filter(([key]) => key.startsWith('spark.hadoop.'))
    .map(([key, value]) => [key.slice('spark.hadoop.'.length), value])
  const all = [...prefixed, ...Object.entries(settings), ...Object.entries(values)].filter(
    ([key, value]) => key.startsWith('fs.s3a.') && value !== '',
  )
  const ownPrefix = `fs.s3a.bucket.${bucket}.`
  const own = all
    .filter(([key]) => key.startsWith(ownPrefix))
    .map(([key, value]) => [`fs.s3a.${key.slice(ownPrefix.length)}`, value])
  return Object.fromEntries([...all.filter(([key]) => !key.startsWith('fs.s3a.bucket.')), ...own])
}

function endpointOf(options: FormatOptions): string | undefined {
  const given = options.text('fs.s3a.endpoint')
  if (given === undefined) return undefined
  const scheme = options.flag('fs.s3a.connection.ssl.enabled', true) ? 'https' : 'http'
  const endpoint = given.includes('://') ? given : `${scheme}://${given}`
  if (/^https?:/i.test(endpoint) && URL.canParse(endpoint)) return endpoint
  throw invalidOption('fs.s3a.endpoint', 'must be a host, or a URL that starts with http:// or https://')
}

function credentialsOf(options: FormatOptions): BucketConfig['credentials'] {
  const accessKeyId = options.text('fs.s3a.access.key')
  const secretAccessKey = options.text('fs.s3a.secret.key')
  if (accessKeyId === undefined && secretAccessKey === undefined) return undefined
  if (accessKeyId === undefined) throw invalidOption('fs.s3a.secret.key', 'needs fs.s3a.access.key too')
  if (secretAccessKey === undefined) throw invalidOption('fs.s3a.access.key', 'needs fs.s3a.secret.key too')
  return { accessKeyId, secretAccessKey, sessionToken: options.text('fs.s3a.session.token') }
}

function timeoutOf(options: FormatOptions): number {
  const match = /^(\d+)(ms|s|m)?$/.exec(options.text('fs.s3a.connection.timeout') ?? '200s')
  if (!match) throw invalidOption('fs.s3a.connection.timeout', 'must be a time such as 5000, 30s or 2m')
  return Number(match[1]) * (match[2] === 'm' ? 60_000 : match[2] === 's' ? 1000 : 1)
}

function partBytesOf(options: FormatOptions): number {
  const bytes = byteSize({ min: MIN_PART_BYTES }).parse(options.text('fs.s3a.multipart.size') ?? '8m')
  if (bytes === undefined) throw invalidOption('fs.s3a.multipart.size', 'must be a size of at least 5M')
  return bytes
}
