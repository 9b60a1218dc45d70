import type { Settings } from '../../conf/setting'
import { PySparkException, SparkException } from '../../data/errors/exceptions'
import { field, simpleString, structType } from '../../data/types/data-types'
import { BATCH_ROWS, type Vector } from '../../data/vectors/vector'
import { vectorOf } from '../../data/vectors/vector-from-values'
import type { SourceScan } from '../../plan/physical'
import type { ExternalSource } from '../../plan/sources'
import type { Options } from '../../plan/unresolved-plan'
import { FormatOptions } from '../../records/format-options'
import type { StageContext } from '../../scheduler/job'
import { columnFiltersOf, describeFilter } from '../column-filters'
import type { PartitionReader, ScanRequirements } from '../format'
import { messageOf } from '../../storage/read-errors'
import { Database } from './database'
import type { DatabaseColumn } from './jdbc-dialect'
import { selectText, type Relation } from './jdbc-relation'
import { pushDown } from './push-down'
import type { Parser } from './sql-text'

interface QueryRequest {
  readonly options: Options
  readonly from: string
  readonly columns: readonly DatabaseColumn[]
  readonly conditions: readonly string[]
  readonly values: readonly string[]
}

/** Nothing tells how large a partition is. This is enough for several to be read side by side, on the pool. */
const ASSUMED_PARTITION_BYTES = 1 << 20

export function planQueries(source: ExternalSource, needs: ScanRequirements, settings: Settings): SourceScan {
  const relation = source.details as Relation
  const database = new Database(new FormatOptions(relation.options, settings))
  const columnOf = new Map(needs.all.map(({ id }, i) => [id, relation.columns[i]]))
  const filters = database.options.flag('pushDownPredicate', true)
    ? columnFiltersOf(needs.filters, ({ id }) => columnOf.get(id)?.name)
    : []
  const comparable = relation.columns.filter(({ name }) => !relation.retyped.includes(name))
  const { pushed, conditions, values } = pushDown(filters, comparable, database)
  const columns = needs.output.map(({ id }) => columnOf.get(id)!)
  const request: QueryRequest = { options: relation.options, from: relation.from, columns, conditions, values }
  return {
    kind: 'SourceScan',
    format: source.format,
    output: needs.output,
    numPartitions: relation.conditions.length,
    request,
    partitions: relation.conditions,
    estimatedBytes: relation.conditions.length * ASSUMED_PARTITION_BYTES,
    description: {
      Location: source.description,
      PushedFilters: `[${pushed.map((filter) => describeFilter(filter, settings)).join(', ')}]`,
      ReadSchema: simpleString(structType(columns.map(({ name, type }) => field(name, type)))),
    },
  }
}

export function openQueries(request: unknown, { settings }: StageContext): PartitionReader {
  const { options: given, from, columns, conditions, values } = request as QueryRequest
  const database = new Database(new FormatOptions(given, settings))
  const { options, dialect } = database
  const readers = columns.map((column) =>
    columnReader(column, padding(column, dialect.parserOf(column, database.zone))),
  )
  const items = columns.map((column) => dialect.selected?.(column) ?? dialect.quote(column.name)).join(',') || '1'
  const fetchSize = options.integer('fetchsize', 0)
  const setUp = options.text('sessionInitStatement')
  return function* (partition, task) {
    const text = selectText(
      options,
      items,
      from,
      partition === null ? conditions : [...conditions, partition as string],
    )
    const connection = database.connect({ checkCancelled: () => task.checkCancelled() })
    try {
      if (setUp) connection.run({ text: setUp })
      for (const rows of connection.fetch({ text, values }, fetchSize > 0 ? fetchSize : BATCH_ROWS)) {
        task.count('rowsFetched', rows.length)
        yield { length: rows.length, columns: readers.map((read, i) => read(rows.columns[i])) }
      }
    } catch (error) {
      throw database.failure(`read ${from}`, 'QUERY_EXECUTION', error)
    } finally {
      connection.close()
    }
  }
}

function padding({ paddedLength }: DatabaseColumn, parse: Parser): Parser {
  if (paddedLength === undefined) return parse
  return (stored) => {
    const text = parse(stored) as string
    return text + ' '.repeat(Math.max(0, paddedLength - [...text].length))
  }
}

function columnReader({ name, type }: DatabaseColumn, parse: Parser): (texts: readonly (string | null)[]) => Vector {
  return (texts) => {
    try {
      return vectorOf(
        type,
        texts.map((text) => (text === null ? null : parse(text))),
      )
    } catch (error) {
      const condition = error instanceof PySparkException ? error.condition : 'FAILED_JDBC.UNCLASSIFIED'
      const problem = messageOf(error).replace(/^\[\S+\] /, '')
      const message = `Cannot read the column ${name} as ${simpleString(type)}: ${problem}`
      throw new SparkException(condition, `${message} The option customSchema can read it as another type.`)
    }
  }
}
