import { AnalysisException } from '../data/errors/exceptions'
import type { Batch } from '../data/vectors/vector'
import { codeOf } from '../host/index'
import type { TaskContext } from '../scheduler/job'
import type { DataSource } from './format'

/** Computes every row and keeps none, to time a query without its output. */
export const noopSource: DataSource = {
  resolve: refuseRead,
  planScan: refuseRead,
  openScan: refuseRead,
  beginWrite({ mode = 'errorifexists' }) {
    if (mode !== 'append' && mode !== 'overwrite') {
      const message = `The format noop takes mode('append') or mode('overwrite'), not ${mode}.`
      throw new AnalysisException('UNSUPPORTED_DATA_SOURCE_SAVE_MODE', message)
    }
    const code = codeOf('noop', 'discardRows')
    return { sortColumns: [], sink: { code, payload: null }, commit() {}, abort() {} }
  },
}

export function discardRows(): (batches: Iterable<Batch>, task: TaskContext) => void {
  return (batches, task) => {
    for (const { length } of batches) task.count('rowsWritten', length)
  }
}

function refuseRead(): never {
  throw new AnalysisException('UNSUPPORTED_FEATURE.TABLE_OPERATION', 'The format noop can be written but not read.')
}
