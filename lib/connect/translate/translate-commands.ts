import type { CreateView, WriteCommand, WriteToCommand } from '../../plan/command'
import { toEntries, type Message, type Relation } from '../protocol/messages'
import { ExpressionTranslator } from './translate-expressions'

export function commandMessage(
  command: WriteCommand | WriteToCommand | CreateView,
  input: Relation,
): Message<'Command'> {
  if (command.kind === 'Write') return { writeOperation: { input, ...writeMessage(command) } }
  if (command.kind === 'WriteTo') return { writeOperationV2: { input, ...writeToMessage(command) } }
  return { createDataframeView: { input, name: command.name, isGlobal: command.global, replace: command.replace } }
}

function writeMessage({
  target,
  format,
  mode,
  options,
  partitionBy,
  bucketBy,
  sortBy,
  clusterBy,
}: WriteCommand): Message<'Write'> {
  const destination: Message<'Write'> =
    'table' in target
      ? {
          table: {
            tableName: target.table,
            saveMethod: target.method === 'saveAsTable' ? 'save_as_table' : 'insert_into',
          },
        }
      : { path: target.path }
  return {
    ...destination,
    source: format,
    mode: mode === 'errorifexists' ? 'error_if_exists' : mode,
    options: toEntries(options),
    partitioningColumns: partitionBy,
    sortColumnNames: sortBy,
    clusteringColumns: clusterBy,
    bucketBy: bucketBy && { bucketColumnNames: bucketBy.columns, numBuckets: bucketBy.numBuckets },
  }
}

function writeToMessage(command: WriteToCommand): Message<'WriteTo'> {
  const exprs = new ExpressionTranslator()
  return {
    tableName: command.table,
    provider: command.format,
    partitioningColumns: exprs.all(command.partitionedBy),
    options: toEntries(command.options),
    tableProperties: toEntries(command.properties),
    mode: command.mode,
    overwriteCondition: command.condition && exprs.one(command.condition),
    clusteringColumns: command.clusterBy,
  }
}
