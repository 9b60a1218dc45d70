import type { RecordBatch, Table } from 'apache-arrow'
import { PySparkTypeError, notImplemented } from '../data/errors/exceptions'
import { STRING } from '../data/types/data-types'
import { nextId } from '../plan/expression'
import type { UserFunction } from '../plan/unresolved-expression'
import { expectFunction } from '../rdd/rdd-arguments'
import { Column, columnExpr, type ColumnOrName } from './column/column'
import { expectBoolean, expectString, flatten, keywords, type Varargs } from './facade-arguments'
import type { SessionState } from './session/session-state'
import type { DataType } from './types/data-type'
import { plainSchema, plainType, publicType } from './types/nested-types'

/**
 * A function of column values. Give its parameters their types: `(name: string | null) => …`. Only the schema knows them,
 * so this is a method's type, whose parameters TypeScript lets an argument narrow.
 */
export type RowFunction = { run(...args: unknown[]): unknown }['run']
export type BatchesFunction = (batches: IterableIterator<RecordBatch>) => Iterable<RecordBatch | Table>
export type GroupFunction = ((table: Table) => Table) | ((key: unknown[], table: Table) => Table)
export type CogroupFunction =
  ((left: Table, right: Table) => Table) | ((key: unknown[], left: Table, right: Table) => Table)

export interface UdfOptions {
  readonly f?: RowFunction
  /** A type or its DDL text. String by default. */
  readonly returnType?: string | DataType
  /** As in PySpark: with `false`, a result of the wrong type is null, rather than converted or refused. */
  readonly useArrow?: boolean
}

/** Called with columns, it gives the column of the function's results. */
export interface UserDefinedFunction {
  (...cols: Varargs<ColumnOrName>): Column
  readonly func: RowFunction
  readonly returnType: DataType
  readonly deterministic: boolean
  /** Tells the optimizer not to repeat, move or drop calls. */
  asNondeterministic(): UserDefinedFunction
}

const definitions = new WeakMap<object, () => UserFunction>()

/**
 * Makes a column function of a JavaScript one: `F.udf((s: string) => s.length, 'int')`. Nulls are passed to it.
 * Without the function it gives a maker of such functions, as Python's decorator does.
 */
export function udf(
  f: RowFunction,
  returnType?: string | DataType | UdfOptions,
  options?: UdfOptions,
): UserDefinedFunction
export function udf(options: UdfOptions & { readonly f: RowFunction }): UserDefinedFunction
export function udf(
  returnType?: string | DataType | UdfOptions,
  options?: UdfOptions,
): (f: RowFunction) => UserDefinedFunction
export function udf(
  f?: unknown,
  returnType?: unknown,
  options?: unknown,
): UserDefinedFunction | ((f: RowFunction) => UserDefinedFunction) {
  const given = keywords<UdfOptions>('udf', { f, returnType, options }, { extra: ['useArrow'] })
  expectBoolean('useArrow', given.useArrow ?? false)
  const hasFunction = typeof given.f === 'function'
  const type: unknown = hasFunction ? given.returnType : (given.f ?? given.returnType)
  const plain = type === undefined ? STRING : plainType('returnType', type)
  const define = (run: RowFunction): UserDefinedFunction =>
    columnFunction({
      id: nextId(),
      name: nameOf(expectFunction('f', run)),
      run,
      returnType: plain,
      deterministic: true,
      useArrow: given.useArrow,
    })
  return hasFunction ? define(given.f as RowFunction) : define
}

function columnFunction(initial: UserFunction): UserDefinedFunction {
  let definition = initial
  const call = (...cols: Varargs<ColumnOrName>): Column =>
    new Column({ kind: 'Udf', udf: definition, args: flatten(cols).map(columnExpr) })
  const made = Object.assign(call, {
    func: definition.run as RowFunction,
    returnType: publicType(definition.returnType),
    deterministic: definition.deterministic,
    asNondeterministic(): UserDefinedFunction {
      definition = { ...definition, id: nextId(), deterministic: (made.deterministic = false) }
      return made
    },
  })
  definitions.set(made, () => definition)
  return made
}

/** The function of `mapInArrow` or `applyInArrow`. */
export function batchFunction(func: BatchesFunction | GroupFunction | CogroupFunction, schema: unknown): UserFunction {
  return {
    id: nextId(),
    name: nameOf(expectFunction('func', func)),
    run: func,
    returnType: plainSchema('schema', schema),
    deterministic: true,
  }
}

/** Python's name for a function that has none. It shows in generated column names. */
function nameOf(f: { readonly name: string }): string {
  return f.name || '<lambda>'
}

/** `spark.udf`. */
export class UDFRegistration {
  readonly #session: SessionState

  /** @internal */
  constructor(session: SessionState) {
    this.#session = session
  }

  /** Lets this session's SQL call a function, or one made by `F.udf`, by name. Gives it as a column function. */
  register(
    name: string,
    f: RowFunction,
    returnType?: string | DataType | Pick<UdfOptions, 'returnType'>,
  ): UserDefinedFunction {
    const given = keywords<UdfOptions>('register', { returnType })
    if (definitions.has(f) && given.returnType !== undefined) {
      throw new PySparkTypeError(
        'CANNOT_SPECIFY_RETURN_TYPE_FOR_UDF',
        'A function made by F.udf has its return type already.',
      )
    }
    const made = definitions.has(f) ? f : udf(expectFunction('f', f), given.returnType)
    const definition = { ...(definitions.get(made) as () => UserFunction)(), name: expectString('name', name) }
    this.#session.backend.execute({ kind: 'RegisterFunction', name, udf: definition })
    return made === f ? (f as UserDefinedFunction) : columnFunction(definition)
  }

  /** Not implemented: it needs a JVM. */
  registerJavaFunction(..._args: unknown[]): never {
    throw notImplemented('UDFRegistration.registerJavaFunction', 'There is no JVM. Register a JavaScript function.')
  }

  /** Not implemented: it needs a JVM. */
  registerJavaUDAF(..._args: unknown[]): never {
    throw notImplemented(
      'UDFRegistration.registerJavaUDAF',
      'There is no JVM. Use applyInArrow, or aggregateByKey on an RDD.',
    )
  }
}
