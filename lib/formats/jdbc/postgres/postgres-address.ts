import { readFileSync } from 'node:fs'
import { userInfo } from 'node:os'
import type { ClientConfig } from 'pg'
import { notImplemented } from '../../../data/errors/exceptions'
import { warnOnce } from '../../../data/errors/warnings'
import { FormatOptions, invalidOption } from '../../../records/format-options'

// prettier-ignore
export const PROPERTY_NAMES = [
  'user', 'password', 'ssl', 'sslmode', 'sslrootcert', 'sslcert', 'sslkey', 'sslpassword', 'currentSchema',
  'ApplicationName', 'connectTimeout', 'options', 'stringtype',
]
const SSL_MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'] as const
const URL_FORM =
  /^jdbc:postgresql:(?:\/\/(\[[\da-f:.]+\]|[\w.-]*)(?::(\d{1,5}))?(?:\/([^?/]*))?|([^?/]*))(?:\?(.*))?$/is

interface Address {
  readonly host: string
  readonly port: number
  readonly database: string
  readonly user: string
  /** The options, under the properties in the URL. */
  readonly properties: FormatOptions
}

/** No error repeats the URL, which may hold a password anywhere if it is malformed. */
export function parseAddress(options: FormatOptions): Address {
  const url = options.text('url')!
  if (/^[^?@]*\/\/[^/?@]*,[^?@]*(\?|$)/.test(url)) throw notImplemented('A JDBC URL with several hosts', 'Name one.')
  const match = URL_FORM.exec(url)
  const [, host, port = '5432', afterHost, alone, query] = match ?? []
  if (!match || Number(port) > 65_535 || /[;=@]/.test(afterHost ?? alone ?? '')) {
    throw invalidOption('url', 'must have the form jdbc:postgresql://host:5432/database?user=…&password=…')
  }
  const inUrl = [...new URLSearchParams(query)].map(([name, value]) => [name.toLowerCase(), value])
  // What follows an unescaped & in a password looks like a property, so none is named.
  if (inUrl.some(([name]) => !PROPERTY_NAMES.some((known) => known.toLowerCase() === name))) {
    warnOnce(`A property in the JDBC URL has no effect. Those that do are ${PROPERTY_NAMES.join(', ')}.`)
  }
  const properties = new FormatOptions({ ...options.values, ...Object.fromEntries(inUrl) }, options.settings)
  const user = properties.text('user') ?? userInfo().username
  const database = decoded(afterHost ?? alone ?? '')
  return {
    host: host?.replace(/^\[|\]$/g, '') || 'localhost',
    port: Number(port),
    database: database || user,
    user,
    properties,
  }
}

function decoded(text: string): string {
  return new URLSearchParams(`name=${text.replaceAll('&', '%26')}`).get('name')!
}

export interface Attempt {
  readonly config: ClientConfig
  /** Whether a certificate for another host is accepted. */
  readonly ignoresHostName?: boolean
}

/** The ways to connect, in the order to try them: `prefer` tries TLS first, and `allow` last. */
export function connectionAttempts({ properties, ...address }: Address): Attempt[] {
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
