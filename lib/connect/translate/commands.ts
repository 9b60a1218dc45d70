import type { CreateView, WriteCommand } from '../../plan/command'
import { toEntries, type Message, type Relation } from '../protocol/messages'

export function commandMessage(command: WriteCommand | CreateView, input: Relation): Message<'Command'> {
  if (command.kind === 'Write') return { writeOperation: { input, ...writeMessage(command) } }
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
    bucketBy: bucketBy && { bucketColumnNames: bucketBy.columns, numBuckets: bucketBy.numBuckets },
  }
}
