import { AnalysisException, SparkException } from '../data/errors/exceptions'
import { sameType, simpleString, type StructType } from '../data/types/data-types'
import type { Batch } from '../data/vectors/vector'
import { fromArrowStream } from './arrow-stream'
import type { ExecuteResponse } from './connect-client'
import { typeOfMessage } from './translate/translate-types'

/** Turns the responses of one query into batches, and checks that they are whole and in order. */
export class ResultReader {
  #schema: StructType | undefined
  #rows = 0

  /** `expected` is the schema that the caller will read the batches with, if it has asked for one. */
  constructor(expected: StructType | undefined) {
    this.#schema = expected
  }

  batchesOf({ schema, arrowBatch }: ExecuteResponse): Batch[] {
    if (schema) this.#adopt(typeOfMessage(schema) as StructType)
    if (!arrowBatch?.data || !this.#schema) return []
    const { data, rowCount = 0, startOffset = this.#rows } = arrowBatch
    const batches = fromArrowStream(this.#schema, data)
    const received = batches.reduce((rows, { length }) => rows + length, 0)
    if (startOffset !== this.#rows || rowCount !== received) {
      const message = `After ${this.#rows} rows came ${received} more, which the server calls ${rowCount} from row ${startOffset}.`
      throw new SparkException('CONNECT_RESULT_OUT_OF_ORDER', message)
    }
    this.#rows += received
    return batches
  }

  /** The server looks names up again for each action, and may find a table that has since been replaced. */
  #adopt(actual: StructType): void {
    const expected = (this.#schema ??= actual)
    const { fields } = actual
    if (
      fields.length === expected.fields.length &&
      fields.every(({ type }, i) => sameType(type, expected.fields[i].type))
    )
      return
    const message = `The frame was ${simpleString(expected)} and is now ${simpleString(actual)}: a view, table or file that it reads has changed. Build it again.`
    throw new AnalysisException('CONNECT_SCHEMA_CHANGED', message)
  }
}
