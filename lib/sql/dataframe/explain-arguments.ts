import { PySparkValueError } from '../../data/errors/exceptions'
import type { ExplainMode } from '../../plan/backend'
import { expectString, illegalArgument, keywords } from '../facade-arguments'

export interface ExplainOptions {
  readonly extended?: boolean | ExplainMode
  readonly mode?: ExplainMode
}

const EXPLAIN_MODES: readonly string[] = ['simple', 'extended', 'formatted', 'cost', 'codegen', 'partitions']

export function explainModeOf(extended: unknown, mode: unknown): ExplainMode {
  const given = keywords<ExplainOptions>('explain', { extended, mode })
  if (given.extended !== undefined && given.mode !== undefined) {
    throw new PySparkValueError('CANNOT_SET_TOGETHER', 'explain() takes extended or mode, not both.')
  }
  const choice = given.mode ?? given.extended ?? false
  const name =
    typeof choice === 'boolean' ? (choice ? 'extended' : 'simple') : expectString('mode', choice).toLowerCase()
  if (!EXPLAIN_MODES.includes(name)) {
    throw illegalArgument(`There is no explain mode ${name}. The modes are ${EXPLAIN_MODES.join(', ')}.`)
  }
  return name as ExplainMode
}
