import { AnalysisException, IllegalArgumentException, PySparkException } from '../../data/errors/exceptions'
import { SparkException, notImplemented } from '../../data/errors/exceptions'
import { warnOfUnknownOption, type FormatOptions } from '../../records/format-options'
import { messageOf } from '../../storage/read-errors'
import { sessionZone, type Zone } from '../../semantics/time/zones'
import type { Connection, ConnectionUse, Dialect } from './jdbc-dialect'
import { mysqlDialect } from './mysql/mysql-dialect'
import { postgresDialect } from './postgres/postgres-dialect'
import { sqliteDialect } from './sqlite/sqlite-dialect'

/** Every dialect, by the word after `jdbc:`. */
const DIALECTS = new Map<string, Dialect>([
  ['postgresql', postgresDialect],
  ['mysql', mysqlDialect],
  ['mariadb', mysqlDialect],
  ['sqlite', sqliteDialect],
])

// prettier-ignore
const OPTION_NAMES = [
  'url', 'dbtable', 'query', 'prepareQuery', 'driver', 'partitionColumn', 'lowerBound', 'upperBound', 'numPartitions',
  'queryTimeout', 'fetchsize', 'batchsize', 'isolationLevel', 'sessionInitStatement', 'truncate', 'cascadeTruncate',
  'createTableOptions', 'createTableColumnTypes', 'tableComment', 'customSchema', 'pushDownPredicate',
  'preferTimestampNTZ',
]
const REFUSED_OPTIONS = /^(keytab|principal|refreshkrb5config|connectionprovider|hint)$/
const HIDDEN = '*********(redacted)'

export function requirementFailed(message: string): IllegalArgumentException {
  return new IllegalArgumentException('INVALID_OPTIONS', message)
}

/** The database that some options name. Nothing that it throws or shows holds the URL or a password. */
export class Database {
  readonly dialect: Dialect
  readonly address: string
  /** Of the database's wall-clock times. */
  readonly zone: Zone

  constructor(readonly options: FormatOptions) {
    const url = options.text('url')
    if (url === undefined) throw requirementFailed('The option url is needed: jdbc:postgresql://host:5432/database.')
    const name = /^jdbc:([a-z\d]+):/i.exec(url)?.[1].toLowerCase()
    if (name === undefined) throw requirementFailed('The option url must start with jdbc:, as in jdbc:postgresql://.')
    const dialect = DIALECTS.get(name)
    if (!dialect) throw notImplemented(`The database ${name}`, `The databases are ${[...DIALECTS.keys()].join(', ')}.`)
    this.dialect = dialect
    this.address = dialect.addressOf(options)
    this.zone = dialect.zoneOf?.(options) ?? sessionZone(options.settings)
  }

  checkOptionNames(): void {
    const known = [...OPTION_NAMES, ...this.dialect.propertyNames]
    for (const name of Object.keys(this.options.values)) {
      if (REFUSED_OPTIONS.test(name)) throw notImplemented(`The JDBC option ${name}`)
      warnOfUnknownOption('JDBC', name, known)
    }
  }

  connect(use: ConnectionUse): Connection {
    try {
      return this.dialect.connect(this.options, use)
    } catch (error) {
      if (error instanceof PySparkException) throw error
      const message = `Cannot connect to ${this.address}: ${this.redact(messageOf(error))}.`
      throw new AnalysisException('FAILED_JDBC.CONNECTION', message)
    }
  }

  /** Runs `action` on a connection of its own. `doing` completes "Cannot …". */
  use<T>(doing: string, phase: Phase, action: (connection: Connection) => T, use: ConnectionUse = {}): T {
    const connection = this.connect(use)
    try {
      return action(connection)
    } catch (error) {
      throw this.failure(doing, phase, error)
    } finally {
      connection.close()
    }
  }

  /** The driver's error is not kept as the cause, since nothing is known of what its fields hold. */
  failure(doing: string, phase: Phase, error: unknown): PySparkException {
    if (error instanceof PySparkException) return error
    const condition = this.dialect.isSyntaxError(error)
      ? `JDBC_EXTERNAL_ENGINE_SYNTAX_ERROR.DURING_${phase}`
      : 'FAILED_JDBC.UNCLASSIFIED'
    const message = `Cannot ${doing} at ${this.address}: ${messageOf(error).replace(/\.$/, '')}.`
    return new SparkException(condition, this.redact(message))
  }

  /** Hides the password wherever it stands as a word: users' SQL may repeat it, and the database may repeat that. */
  redact(text: string): string {
    const inUrl = [...this.options.text('url')!.matchAll(/[?&]\w*password=([^&]*)/gi)].map((match) => match[1])
    const decoded = inUrl.map((secret) => new URLSearchParams(`p=${secret}`).get('p'))
    const secrets = [this.options.text('password'), this.options.text('sslpassword'), ...inUrl, ...decoded]
    return secrets.reduce<string>((shown, secret) => {
      if (!secret) return shown
      return shown.replace(new RegExp(`(?<!\\w)${secret.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}(?!\\w)`, 'g'), HIDDEN)
    }, text)
  }
}

type Phase = 'OUTPUT_SCHEMA_RESOLUTION' | 'QUERY_EXECUTION'
