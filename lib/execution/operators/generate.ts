import type { Value } from '../../data/values/engine-values'
import { BATCH_ROWS, type Batch, type ListVector, readerOf } from '../../data/vectors/vector'
import { batchOf } from '../../data/vectors/vector-from-values'
import { takeBatch } from '../../data/vectors/vector-kernels'
import type { GeneratorFunction } from '../../functions/definition'
import { definitionOf } from '../../functions/registry'
import type { GenerateExec } from '../../plan/physical'
import { ordinalFinder, pickColumns, typesOf } from '../batches'
import { compileProjection } from '../expressions/compile-expressions'
import type { Operator, StageEnvironment } from '../operator'
import { unnest } from './unnest-operator'

type Generate = (...args: Value[]) => Iterable<readonly Value[]>

export function openGenerate(plan: GenerateExec, env: StageEnvironment): Operator {
  const { child, generator, generated, output } = plan
  const { name, args, bound } = generator
  const definition = definitionOf(name) as GeneratorFunction
  const generate = definition.prepare({ name, args, bound, settings: env.settings }) as Generate
  const [input, projection] = [env.open(child), compileProjection(args, child.output, env)]
  const carried = output.slice(0, output.length - generated.length).map(ordinalFinder(child.output))
  const types = typesOf(generated)
  const filler = plan.outer || definition.outer ? generated.map(() => null) : undefined
  const unnesting = definition.unnests && { ...definition.unnests, outer: filler !== undefined }

  function* expand(batch: Batch, readers: readonly ((row: number) => Value)[]): Iterable<Batch> {
    const sources: number[] = []
    const rows: (readonly Value[])[] = []
    const flush = (): Batch => {
      const { length, columns } = takeBatch(pickColumns(batch, carried), Int32Array.from(sources.splice(0)))
      return { length, columns: [...columns, ...batchOf(types, rows.splice(0)).columns] }
    }
    for (let row = 0; row < batch.length; row++) {
      let gaveAny = false
      for (const values of generate(...readers.map((read) => read(row)))) {
        gaveAny = true
        sources.push(row)
        if (rows.push(values) >= BATCH_ROWS) yield flush()
      }
      if (gaveAny || !filler) continue
      sources.push(row)
      rows.push(filler)
    }
    if (rows.length > 0) yield flush()
  }
  return function* (partition, task) {
    const evaluate = projection(partition)
    for (const batch of input(partition, task)) {
      const values = evaluate(batch)
      const batches = unnesting
        ? unnest(pickColumns(batch, carried), values[0] as ListVector, unnesting)
        : expand(batch, values.map(readerOf))
      for (const expanded of batches) {
        task.checkCancelled()
        yield expanded
      }
    }
  }
}
