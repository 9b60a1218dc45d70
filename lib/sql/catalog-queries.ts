/** The catalog is read through SQL alone, so that it works on any back end. */
import { AnalysisException, PySparkValueError } from '../data/errors/exceptions'
import { quoteIdentifier, simpleString } from '../data/types/data-types'
import { rowsOf } from '../data/vectors/vector'
import type { Backend } from '../plan/backend'
import { quoteName, quoteValue } from '../plan/names'
import { parser } from '../planner/lazy-parser'
import { printedAs, type ColumnInfo, type DatabaseInfo, type FunctionInfo, type TableInfo } from './catalog-records'
import { expectString } from './facade-arguments'

export function rowsOfSql(backend: Backend, text: string): string[][] {
  // Values are escaped, but a quoted name has no escape.
  const variable = backend.fillsVariables && /\$\{\S+?\}/.exec(text)?.[0]
  if (variable) {
    const message = `A name or schema holds ${variable}, which the cluster would replace with a setting's value.`
    throw new PySparkValueError('VALUE_NOT_ALLOWED', message)
  }
  return backend.collect(backend.sql({ kind: 'Sql', text, args: new Map() })).flatMap(rowsOf) as string[][]
}

export function partsOf(parameter: string, name: unknown): string[] {
  return parser().parseMultipartName(expectString(parameter, name))
}

export function listingClauses(dbName: string | undefined, pattern: string | undefined): string {
  const inDatabase = dbName === undefined ? '' : ` IN ${quoteName(partsOf('dbName', dbName))}`
  return inDatabase + (pattern === undefined ? '' : ` LIKE ${quoteValue(expectString('pattern', pattern))}`)
}

export function pairsClause(keyword: string, pairs: readonly (readonly [string, string])[]): string {
  return pairs.length === 0 ? '' : ` ${keyword} (${pairs.map((pair) => pair.map(quoteValue).join(' = ')).join(', ')})`
}

const NOT_FOUND = [
  'TABLE_OR_VIEW_NOT_FOUND',
  'SCHEMA_NOT_FOUND',
  'UNRESOLVED_ROUTINE',
  'REQUIRES_SINGLE_PART_NAMESPACE',
]

export function exists(describe: () => unknown): boolean {
  try {
    describe()
    return true
  } catch (error) {
    if (error instanceof AnalysisException && NOT_FOUND.includes(error.condition)) return false
    throw error
  }
}

export function describeDatabase(backend: Backend, parts: readonly string[]): DatabaseInfo {
  const facts = new Map(
    rowsOfSql(backend, `DESCRIBE DATABASE ${quoteName(parts)}`).map(([name, value]) => [name, value]),
  )
  return printedAs('Database', {
    name: facts.get('Namespace Name')!,
    catalog: facts.get('Catalog Name') ?? null,
    description: facts.get('Comment') ?? null,
    locationUri: facts.get('Location') ?? '',
  })
}

/** The rows of DESCRIBE EXTENDED under a heading, up to the next blank row. */
function section(rows: readonly string[][], heading: string): Map<string, string> {
  const start = rows.findIndex(([name, type]) => name === heading && type === '')
  const end = rows.findIndex(([name], i) => i > start && name === '')
  return new Map(
    start < 0 ? [] : rows.slice(start + 1, end < 0 ? undefined : end).map(([name, value]) => [name, value]),
  )
}

const DETAILS = '# Detailed Table Information'

export function temporaryView(parts: readonly string[]): TableInfo {
  const namespace = parts.slice(0, -1)
  const kind = { tableType: 'TEMPORARY', isTemporary: true }
  return printedAs('Table', {
    name: parts.at(-1)!,
    catalog: null,
    namespace,
    description: null,
    ...kind,
    database: namespace[0] ?? null,
  })
}

export function describeTable(backend: Backend, parts: readonly string[]): TableInfo {
  const details = section(rowsOfSql(backend, `DESCRIBE TABLE EXTENDED ${quoteName(parts)}`), DETAILS)
  const database = details.get('Database')
  if (database === undefined) return temporaryView(parts)
  return printedAs('Table', {
    name: details.get('Table')!,
    catalog: details.get('Catalog') ?? null,
    namespace: [database],
    description: details.get('Comment') ?? null,
    tableType: details.get('Type')!,
    isTemporary: false,
    database,
  })
}

export function describeColumns(backend: Backend, parts: readonly string[]): ColumnInfo[] {
  const rows = rowsOfSql(backend, `DESCRIBE TABLE EXTENDED ${quoteName(parts)}`)
  const partitions = section(rows, '# Partition Information')
  const clustering = section(rows, '# Clustering Information')
  const buckets = section(rows, DETAILS).get('Bucket Columns') ?? ''
  return backend.schemaOf({ kind: 'TableName', parts }).fields.map(({ name, type, nullable }, i) =>
    printedAs('Column', {
      name,
      description: rows[i][2],
      dataType: simpleString(type),
      nullable,
      isPartition: partitions.has(name),
      isBucket: buckets.includes(quoteIdentifier(name)),
      isCluster: clustering.has(name),
    }),
  )
}

export function describeFunction(backend: Backend, parts: readonly string[]): FunctionInfo {
  const lines = rowsOfSql(backend, `DESCRIBE FUNCTION ${quoteName(parts)}`).flat()
  const after = (label: string): string | undefined => lines.find((line) => line.startsWith(label))?.slice(label.length)
  return printedAs('Function', {
    name: parts.at(-1)!,
    catalog: null,
    namespace: null,
    description: after('Usage: ') ?? null,
    className: after('Class: ') ?? '',
    isTemporary: true,
  })
}
