import { IllegalArgumentException, notImplemented } from '../../data/errors/exceptions'
import type { StorageFlags } from '../../plan/command'
import type { CacheTable, UncacheTable } from '../../plan/statement'
import { StorageLevel } from '../../rdd/storage-level'
import { tableNotFound } from '../analyzer/analysis-errors'
import { countRows, type Session } from './statement-session'
import { setTempView } from './view-statements'

function levelNamed(name: string): StorageFlags {
  const level: unknown = StorageLevel[name.toUpperCase() as keyof typeof StorageLevel]
  if (level instanceof StorageLevel) return level
  throw new IllegalArgumentException('INVALID_STORAGE_LEVEL', `There is no storage level ${name}.`)
}

export function runCacheTable(session: Session, { table, lazy, options, query }: CacheTable): void {
  const { catalog, cache, context } = session
  const { storagelevel = 'MEMORY_AND_DISK_DESER', ...others } = options
  for (const key in others) throw notImplemented(`The option ${key} of CACHE TABLE`)
  const level = levelNamed(storagelevel)
  if (query) setTempView(session, table.slice(-1), context.analyze(query), false)
  cache.add(catalog.refreshed(catalog.read(catalog.require(table)).plan), level, session.store.snapshot)
  if (!lazy) countRows(session, table)
}

export function runUncacheTable({ catalog, cache }: Session, { table, ifExists }: UncacheTable): void {
  const found = catalog.lookup(table)
  if (found) cache.remove(catalog.refreshed(found.plan))
  else if (!ifExists) throw tableNotFound(table)
}
