import type { DataSource } from '../format'
import { resolveRelation } from './jdbc-relation'
import { openQueries, planQueries } from './jdbc-scan'
import { beginTableWrite } from './jdbc-write'

export const jdbcSource: DataSource = {
  resolve: (read, settings, _runner, table) => resolveRelation(read, settings, table !== undefined),
  planScan: planQueries,
  openScan: openQueries,
  beginWrite: beginTableWrite,
}
