import { columnExpr, type Column } from '../column/column'
import type { DataFrame } from '../dataframe/dataframe'
import { cannotBeEmpty, flatten, type Varargs } from '../facade-arguments'
import { refuseMembers } from '../out-of-scope'
import type { SparkSession } from './spark-session'

/** `spark.tvf`: functions that give a table. With `Column.outer()` they can be the right side of a lateral join. */
export class TableValuedFunction {
  readonly #session: SparkSession

  /** @internal */
  constructor(session: SparkSession) {
    this.#session = session
  }

  /** The same as `spark.range`. */
  range(...args: Parameters<SparkSession['range']>): DataFrame {
    return this.#session.range(...args)
  }

  /** A row for each element of an array, or entry of a map. */
  explode(collection: Column): DataFrame {
    return this.#call('explode', collection)
  }

  /** As `explode`, with a row of nulls where it would give none. */
  explode_outer(collection: Column): DataFrame {
    return this.#call('explode_outer', collection)
  }

  /** As `explode`, with the position of each. */
  posexplode(collection: Column): DataFrame {
    return this.#call('posexplode', collection)
  }

  /** As `posexplode`, with a row of nulls where it would give none. */
  posexplode_outer(collection: Column): DataFrame {
    return this.#call('posexplode_outer', collection)
  }

  /** A row for each struct of an array. */
  inline(input: Column): DataFrame {
    return this.#call('inline', input)
  }

  /** As `inline`, with a row of nulls where it would give none. */
  inline_outer(input: Column): DataFrame {
    return this.#call('inline_outer', input)
  }

  /** A row for each member of a variant object or array. */
  variant_explode(input: Column): DataFrame {
    return this.#call('variant_explode', input)
  }

  /** As `variant_explode`, with a row of nulls where it would give none. */
  variant_explode_outer(input: Column): DataFrame {
    return this.#call('variant_explode_outer', input)
  }

  /** One row of the named fields of a JSON object. */
  json_tuple(input: Column, ...fields: Varargs<Column>): DataFrame {
    if (fields.length === 0) throw cannotBeEmpty('field')
    return this.#call('json_tuple', input, ...flatten(fields))
  }

  /** Lays the fields out in `n` rows. */
  stack(n: Column, ...fields: Varargs<Column>): DataFrame {
    return this.#call('stack', n, ...flatten(fields))
  }

  /** The collations that exist. */
  collations(): DataFrame {
    return this.#call('collations')
  }

  /** SQL's keywords, and which are reserved. */
  sql_keywords(): DataFrame {
    return this.#call('sql_keywords')
  }

  #call(name: string, ...args: Column[]): DataFrame {
    return this.#session.frame({ kind: 'TableFunction', name, args: args.map(columnExpr) })
  }
}

refuseMembers(TableValuedFunction.prototype, 'tvf', { python: ['python_worker_logs'] })
