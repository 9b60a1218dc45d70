import { sinkJob } from '../execution/index'
import { lazy } from '../host/index'
import type { WriteCommand } from '../plan/command'
import { schemaFrom } from '../plan/expression'
import type { LogicalPlan } from '../plan/logical'
import type { Job } from '../scheduler/job'
import { sorted } from './physical/ensure-requirements'
import { ascendingBy } from './physical/provided-properties'
import type { Query } from './query'
import { withParsedSchemas } from './schema-options'

const formats = lazy<typeof import('../formats/index')>(() => require('../formats/index'))

/** Stages the rows of `input` at the command's path, then commits them. Any failure leaves what was there. */
export function* writeJob(command: WriteCommand, input: LogicalPlan, query: Query): Job<void> {
  const { beginWrite } = formats()
  const schema = schemaFrom(input.output)
  const pending = beginWrite(withParsedSchemas(command), schema, query.settings)
  if (!pending) return
  let committed = false
  try {
    const plan = yield* query.plan(input)
    const keys = pending.sortColumns.map((name) => plan.output[schema.fields.findIndex((field) => field.name === name)])
    const prepared = yield* query.runStages(sorted(plan, ascendingBy(keys)))
    pending.commit(yield* sinkJob(prepared, pending.sink, query.context))
    committed = true
  } finally {
    if (!committed) pending.abort()
  }
}
