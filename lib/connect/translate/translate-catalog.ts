import { PySparkValueError } from '../../data/errors/exceptions'
import type { CatalogRequest } from '../../plan/catalog-request'
import { quoteName, quoteValue } from '../../plan/names'
import { parser } from '../../planner/lazy-parser'
import { toEntries, type Message } from '../protocol/messages'
import { typeMessage } from './translate-types'

export function catalogRelation(request: CatalogRequest): Message<'Relation'> {
  const { kind, ...args } = request
  switch (request.kind) {
    case 'createDatabase':
      return { catalog: { createDatabase: { ...args, properties: toEntries(request.properties) } } }
    case 'createTable': {
      const { schema, options } = request
      const createTable = { ...args, schema: schema && typeMessage(schema), options: toEntries(options) }
      // The relation is the new table, whose rows are not wanted.
      return { limit: { input: { catalog: { createTable } }, limit: 0 } }
    }
    default:
      return { catalog: { [kind]: args } }
  }
}

/** The statement for a request that has a relation only from Spark 4.2 on. */
export function olderCatalogStatement(request: CatalogRequest): string | undefined {
  const word = (text: string, isWanted: boolean): string => (isWanted ? ` ${text}` : '')
  switch (request.kind) {
    case 'createDatabase': {
      const pairs = Object.entries(request.properties).map((pair) => pair.map(quoteValue).join(' = '))
      const properties = word(`WITH DBPROPERTIES (${pairs.join(', ')})`, pairs.length > 0)
      return `CREATE DATABASE${word('IF NOT EXISTS', request.ifNotExists)} ${nameSql(request.dbName)}${properties}`
    }
    case 'dropDatabase':
      return `DROP DATABASE${word('IF EXISTS', request.ifExists)} ${nameSql(request.dbName)}${word('CASCADE', request.cascade)}`
    case 'dropTable':
      return `DROP TABLE${word('IF EXISTS', request.ifExists)} ${nameSql(request.tableName)}${word('PURGE', request.purge)}`
    case 'dropView':
      return `DROP VIEW${word('IF EXISTS', request.ifExists)} ${nameSql(request.viewName)}`
    case 'listPartitions':
      return `SHOW PARTITIONS ${nameSql(request.tableName)}`
    case 'getTableProperties':
      return `SHOW TBLPROPERTIES ${nameSql(request.tableName)}`
    case 'getCreateTableString':
      return `SHOW CREATE TABLE ${nameSql(request.tableName)}${word('AS SERDE', request.asSerde)}`
    case 'truncateTable':
      return `TRUNCATE TABLE ${nameSql(request.tableName)}`
    case 'analyzeTable':
      return `ANALYZE TABLE ${nameSql(request.tableName)} COMPUTE STATISTICS${word('NOSCAN', request.noScan)}`
    default:
      return undefined
  }
}

function nameSql(name: string): string {
  return quoteName(parser().parseMultipartName(name))
}

/** The server fills in `${…}` whenever it parses a name, and a name has no escape for that. */
export function checkNoVariables(request: CatalogRequest): void {
  for (const [key, value] of Object.entries(request)) {
    const variable = key.endsWith('Name') && /\$\{\S+?\}/.exec(String(value))?.[0]
    if (!variable) continue
    const message = `A name holds ${variable}, which the cluster would replace with a setting's value.`
    throw new PySparkValueError('VALUE_NOT_ALLOWED', message)
  }
}
