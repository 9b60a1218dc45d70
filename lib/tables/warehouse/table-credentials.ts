/** A table's passwords and keys are never stored. They last as long as the process that created the table. */
import { warnOnce } from '../../data/errors/warnings'
import type { Options } from '../../plan/unresolved-plan'
import type { TableDefinition } from '../table-definitions'

const CREDENTIAL = /^(ssl)?password$|fs\.s3a\.(.*\.)?(access\.key|secret\.key|session\.token)$/i

const givenOptions = new Map<string, Options>()

/** It stays the same when the table is renamed or altered. */
function keyOf({ created, options }: TableDefinition): string {
  return JSON.stringify([created, options])
}

function withoutPasswords(url: string): string {
  const [, address, query] = /^([^?]*)\?(.*)$/s.exec(url) ?? []
  if (query === undefined) return url
  const kept = query.split('&').filter((pair) => !CREDENTIAL.test(pair.split('=')[0]))
  return kept.length > 0 ? `${address}?${kept.join('&')}` : address
}

/** The table as it may be stored. */
export function withoutCredentials(table: TableDefinition): TableDefinition {
  const entries = Object.entries(table.options)
    .filter(([name]) => !CREDENTIAL.test(name))
    .map(([name, value]) => [name, name === 'url' ? withoutPasswords(value) : value])
  const bare = { ...table, options: Object.fromEntries(entries) as Options }
  if (keyOf(bare) === keyOf(table)) return table
  givenOptions.set(keyOf(bare), table.options)
  const others =
    table.format === 'jdbc' ? 'PGPASSWORD, ~/.pgpass or MYSQL_PWD' : "their settings or AWS's environment variables"
  warnOnce(`A table's credentials are not stored in the warehouse. Other processes take theirs from ${others}.`)
  return bare
}

export function optionsWithCredentials(stored: TableDefinition): Options {
  return givenOptions.get(keyOf(stored)) ?? stored.options
}
