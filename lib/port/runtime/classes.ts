/** How Python names the classes of values, when it prints a type or an object that has no text of its own. */
import { typeNameOf } from '../../data/js/repr'
import { isinstance } from './access'
import type { Callable } from './value'

const MODULES: Readonly<Record<string, string>> = {
  'pyspark.core.rdd': 'RDD',
  'pyspark.sql.catalog': 'Catalog',
  'pyspark.sql.classic.column': 'Column',
  'pyspark.sql.classic.dataframe': 'DataFrame DataFrameNaFunctions DataFrameStatFunctions',
  'pyspark.sql.classic.window': 'WindowSpec',
  'pyspark.sql.conf': 'RuntimeConfig',
  'pyspark.sql.group': 'GroupedData',
  'pyspark.sql.readwriter': 'DataFrameReader DataFrameWriter',
  'pyspark.sql.session': 'SparkSession',
  'pyspark.sql.tvf': 'TableValuedFunction',
  'pyspark.sql.types': 'Row StructType StructField',
  decimal: 'Decimal',
}

const BUILT_IN = ['bool', 'int', 'float', 'str', 'bytes', 'list', 'set', 'dict', 'datetime', 'date'] as const

class PythonType {
  constructor(
    readonly __name__: string,
    readonly path: string,
  ) {}

  equals(other: unknown): boolean {
    return other instanceof PythonType ? other.path === this.path : (other as Callable | null)?.name === this.__name__
  }

  toString(): string {
    return `<class '${this.path}'>`
  }
}

/** `type(value)`, good for printing and for its `__name__`. */
export function type(value: unknown): PythonType {
  const builtIn = value === null ? 'NoneType' : BUILT_IN.find((name) => isinstance(value, name))
  if (builtIn) return new PythonType(builtIn, builtIn.startsWith('date') ? `datetime.${builtIn}` : builtIn)
  const name = value instanceof Error ? value.name : typeNameOf(value)
  const module = Object.keys(MODULES).find((each) => MODULES[each].split(' ').includes(name)) ?? '__main__'
  return new PythonType(name, `${module}.${name}`)
}

const addresses = new WeakMap<object, number>()
let nextAddress = 1

/** `object.__repr__`. JavaScript shows no addresses, so objects are numbered instead. */
export function defaultRepr(value: object): string {
  if (!addresses.has(value)) addresses.set(value, nextAddress++)
  return `<${type(value).path} object at 0x${addresses.get(value)?.toString(16)}>`
}
