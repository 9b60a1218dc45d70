import type { WriteToCommand } from '../../plan/command'
import type { UnresolvedPlan } from '../../plan/unresolved-plan'
import { columnExpr, type Column, type ColumnOrName } from '../column/column'
import { cannotBeEmpty, entriesOf, expectString, flatten, type Dict, type Varargs } from '../facade-arguments'
import type { SessionState } from '../session/session-state'
import { someNames } from './dataframe-writer'
import { optionText, type OptionValue } from './io-options'

/**
 * `df.writeTo(table)`. The local catalog, like Spark's default one, can only `create`. The other ways of writing need a
 * cluster with a table format such as Delta or Iceberg.
 */
export class DataFrameWriterV2 {
  readonly #session: SessionState
  #command: Omit<WriteToCommand, 'mode'>

  /** @internal */
  constructor(session: SessionState, input: UnresolvedPlan, table: string) {
    this.#session = session
    this.#command = { kind: 'WriteTo', input, table, options: {}, properties: {}, partitionedBy: [] }
  }

  /** Names the format of a new table. */
  using(provider: string): this {
    return this.#with({ format: expectString('provider', provider) })
  }

  /** Sets one of the format's options. */
  option(key: string, value: OptionValue): this {
    const name = expectString('key', key).toLowerCase()
    if (value === null || value === undefined) return this
    return this.#with({ options: { ...this.#command.options, [name]: optionText(key, value) } })
  }

  /** Sets several options. */
  options(options: Dict<OptionValue>): this {
    for (const [key, value] of entriesOf('options', options)) this.option(key, value)
    return this
  }

  /** Sets a property of a new table. */
  tableProperty(property: string, value: string): this {
    const added = { [expectString('property', property)]: expectString('value', value) }
    return this.#with({ properties: { ...this.#command.properties, ...added } })
  }

  /** Partitions a new table by columns, or by transforms such as `F.partitioning.bucket(4, 'id')`. */
  partitionedBy(...cols: Varargs<ColumnOrName>): this {
    const partitionedBy = flatten(cols).map(columnExpr)
    if (partitionedBy.length === 0) throw cannotBeEmpty('column')
    return this.#with({ partitionedBy })
  }

  /** Records the clustering columns of a new table. */
  clusterBy(...cols: Varargs<string>): this {
    return this.#with({ clusterBy: someNames(cols) })
  }

  /** Makes the table of the frame's rows. It must not exist. */
  create(): void {
    this.#run('create')
  }

  /** Replaces a table that exists. */
  replace(): void {
    this.#run('replace')
  }

  /** Makes the table, or replaces it. */
  createOrReplace(): void {
    this.#run('create_or_replace')
  }

  /** Adds the frame's rows to the table. */
  append(): void {
    this.#run('append')
  }

  /** Puts the frame's rows in place of those that meet a condition. */
  overwrite(condition: Column): void {
    this.#run('overwrite', columnExpr(condition))
  }

  /** Replaces the partitions for which the frame has rows. */
  overwritePartitions(): void {
    this.#run('overwrite_partitions')
  }

  #with(changes: Partial<WriteToCommand>): this {
    this.#command = { ...this.#command, ...changes }
    return this
  }

  #run(mode: WriteToCommand['mode'], condition?: WriteToCommand['condition']): void {
    this.#session.backend.execute({ ...this.#command, mode, condition })
  }
}
