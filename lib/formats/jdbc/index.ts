import type { DataSource } from '../format'
import { resolveRelation } from './relation'
import { openQueries, planQueries } from './scan'
import { beginTableWrite } from './write'

export const jdbcSource: DataSource = {
  resolve: (read, settings, _runner, table) => resolveRelation(read, settings, table !== undefined),
  planScan: planQueries,
  openScan: openQueries,
  beginWrite: beginTableWrite,
}
