import type { ConnectionOptions } from 'mysql2'
import { host } from '../../../host/index'
import { invalidOption, type FormatOptions } from '../../../records/format-options'
import { parseServerUrl, type ServerAddress } from '../server-url'

// The last four ask for what always holds here.
// prettier-ignore
export const PROPERTY_NAMES = [
  'user', 'password', 'sslMode', 'useSSL', 'requireSSL', 'verifyServerCertificate', 'serverSslCert', 'connectTimeout',
  'connectionTimeZone', 'serverTimezone', 'tinyInt1isBit', 'zeroDateTimeBehavior',
  'useUnicode', 'characterEncoding', 'rewriteBatchedStatements', 'allowPublicKeyRetrieval',
]
const SSL_MODES = ['DISABLED', 'PREFERRED', 'REQUIRED', 'VERIFY_CA', 'VERIFY_IDENTITY'] as const
type SslMode = (typeof SSL_MODES)[number]
const MARIADB_SSL_MODES = new Map<string, SslMode>([
  ['disable', 'DISABLED'],
  ['trust', 'REQUIRED'],
  ['verify-ca', 'VERIFY_CA'],
  ['verify-full', 'VERIFY_IDENTITY'],
])

export function parseAddress(options: FormatOptions): ServerAddress {
  if (!/^jdbc:\w+:\/\//.test(options.text('url')!)) {
    throw invalidOption('url', 'must have the form jdbc:mysql://host:3306/database?user=…&password=…')
  }
  return parseServerUrl(options, 3306, PROPERTY_NAMES)
}

/** `sslMode`, or else what the older properties amount to. To MariaDB's driver, `useSSL` demands every check. */
function sslModeOf(properties: FormatOptions): SslMode {
  const isMariadb = /^jdbc:mariadb/i.test(properties.text('url')!)
  const older = !properties.flag('useSSL', true)
    ? 'DISABLED'
    : isMariadb && properties.flag('useSSL')
      ? 'VERIFY_IDENTITY'
      : properties.flag('verifyServerCertificate')
        ? 'VERIFY_CA'
        : properties.flag('requireSSL')
          ? 'REQUIRED'
          : 'PREFERRED'
  return (
    MARIADB_SSL_MODES.get(properties.text('sslMode')?.toLowerCase() ?? '') ??
    properties.choice('sslMode', SSL_MODES, older)
  )
}

/** The driver's settings, and whether a server that has no TLS is used without it. */
export function driverConfig({
  properties,
  ...address
}: ServerAddress): [config: ConnectionOptions, triesPlain: boolean] {
  const mode = sslModeOf(properties)
  const authority = properties.text('serverSslCert')
  const ssl = {
    rejectUnauthorized: mode.startsWith('VERIFY'),
    verifyIdentity: mode === 'VERIFY_IDENTITY',
    ca: authority && host.files.read(authority).toString(),
  }
  const config: ConnectionOptions = {
    ...address,
    password: properties.text('password') ?? host.system.env.MYSQL_PWD,
    connectTimeout: properties.integer('connectTimeout', 10_000),
    charset: 'UTF8MB4_GENERAL_CI',
    // With this, a server could ask for any file of this machine.
    flags: ['-LOCAL_FILES'],
    // Otherwise the driver compiles a parser from the columns' names.
    disableEval: true,
    ssl: mode === 'DISABLED' ? undefined : ssl,
  }
  return [config, mode === 'PREFERRED']
}
