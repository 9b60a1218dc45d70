import { readFileSync } from 'node:fs'
import type { ClientConfig } from 'pg'
import type { FormatOptions } from '../../../records/format-options'
import { parseServerUrl, type ServerAddress } from '../server-url'

// prettier-ignore
export const PROPERTY_NAMES = [
  'user', 'password', 'ssl', 'sslmode', 'sslrootcert', 'sslcert', 'sslkey', 'sslpassword', 'currentSchema',
  'ApplicationName', 'connectTimeout', 'options', 'stringtype',
]
const SSL_MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'] as const

/** Without a database, the user's own is meant. */
export function parseAddress(options: FormatOptions): ServerAddress {
  const address = parseServerUrl(options, 5432, PROPERTY_NAMES)
  return { ...address, database: address.database || address.user }
}

export interface Attempt {
  readonly config: ClientConfig
  /** Whether a certificate for another host is accepted. */
  readonly ignoresHostName?: boolean
}

/** The ways to connect, in the order to try them: `prefer` tries TLS first, and `allow` last. */
export function connectionAttempts({ properties, ...address }: ServerAddress): Attempt[] {
  const demandsSsl = properties.text('ssl') === '' || properties.flag('ssl')
  const mode = properties.choice('sslmode', SSL_MODES, demandsSsl ? 'verify-full' : 'prefer')
  const file = (name: string): Buffer | undefined => {
    const path = properties.text(name)
    return path === undefined ? undefined : readFileSync(path)
  }
  const config: ClientConfig = {
    ...address,
    password: properties.text('password'),
    application_name: properties.text('ApplicationName') ?? 'flintframe',
    options: properties.text('options'),
    connectionTimeoutMillis: 1000 * properties.integer('connectTimeout', 10),
    statement_timeout: 1000 * properties.integer('queryTimeout', 0) || undefined,
    keepAlive: true,
    ssl: mode !== 'disable' && {
      rejectUnauthorized: mode.startsWith('verify'),
      ca: file('sslrootcert'),
      cert: file('sslcert'),
      key: file('sslkey'),
      passphrase: properties.text('sslpassword'),
    },
  }
  const asked = { config, ignoresHostName: mode === 'verify-ca' }
  const plain = { config: { ...config, ssl: false } }
  return mode === 'prefer' ? [asked, plain] : mode === 'allow' ? [plain, asked] : [asked]
}
