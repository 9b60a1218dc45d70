/** `df.writeTo`, on a catalog whose tables are plain files. */
import { AnalysisException, UnsupportedOperationException } from '../../data/errors/exceptions'
import type { WriteToCommand } from '../../plan/command'
import type { CreateTable } from '../../plan/statement'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import { parseMultipartName } from '../parser/sql-parser'
import { runCreateTable } from './create-table'
import { locked, newName } from './locking'
import type { Session } from './statement-session'

const TIME_TRANSFORMS = ['years', 'months', 'days', 'hours']

export function runWriteTo(session: Session, command: WriteToCommand): void {
  const { mode, format, options, properties, clusterBy } = command
  const table = parseMultipartName(command.table)
  if (mode === 'replace' || mode === 'create_or_replace') {
    const message = `writeTo() cannot replace ${command.table}, a table of plain files. Use write.mode('overwrite').saveAsTable().`
    throw new AnalysisException('UNSUPPORTED_FEATURE.TABLE_OPERATION', message)
  }
  if (mode !== 'create') {
    session.catalog.require(table)
    const message = `writeTo() cannot change ${command.table}, a table of plain files. Use write.insertInto().`
    throw new AnalysisException('_LEGACY_ERROR_TEMP_1012', message)
  }
  const head = { kind: 'CreateTable', table, ifNotExists: false, external: false, query: command.input } as const
  const statement = { ...head, format, options, properties, clusterBy, ...layoutOf(command.partitionedBy) }
  locked(session, newName(session.catalog, table), () => runCreateTable(session, statement))
}

function layoutOf(transforms: readonly UnresolvedExpr[]): Pick<CreateTable, 'partitionBy' | 'bucketBy' | 'sortBy'> {
  const partitionBy: string[] = []
  let bucketBy: CreateTable['bucketBy']
  for (const transform of transforms) {
    if (transform.kind === 'Call' && TIME_TRANSFORMS.includes(transform.name)) {
      const message = `A table of plain files cannot be partitioned by ${transform.name}(). Compute a column for it.`
      throw new UnsupportedOperationException('UNSUPPORTED_PARTITION_TRANSFORM', message)
    }
    if (transform.kind === 'Call' && transform.name === 'bucket' && transform.args[0].kind === 'Literal') {
      if (bucketBy)
        throw new UnsupportedOperationException(
          'UNSUPPORTED_FEATURE.MULTIPLE_BUCKET_TRANSFORMS',
          'A table takes one bucket().',
        )
      bucketBy = { numBuckets: Number(transform.args[0].value), columns: transform.args.slice(1).map(columnOf) }
    } else partitionBy.push(columnOf(transform))
  }
  return { partitionBy, bucketBy, sortBy: [] }
}

function columnOf(expr: UnresolvedExpr): string {
  if (expr.kind === 'ColumnName') return expr.parts.join('.')
  throw new AnalysisException(
    '_LEGACY_ERROR_TEMP_1320',
    'partitionedBy() takes columns, and transforms of F.partitioning.',
  )
}
