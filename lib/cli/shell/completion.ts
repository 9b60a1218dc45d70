import { runInThisContext } from 'node:vm'
import { PySparkException } from '../../data/errors/exceptions'
import { quoteIdentifier } from '../../data/types/data-types'
import { Column, DataFrame, DataFrameReader, DataFrameWriter, GroupedData, RDD, type SparkSession } from '../../index'

/** The candidates, and the end of the line that they complete. */
type Completion = [matches: string[], word: string]

const CHAINED_CLASSES = [DataFrame, GroupedData, Column, RDD, DataFrameReader, DataFrameWriter]

/**
 * What Node's completion cannot offer: names of columns and tables inside a string, and methods after a call. Finding
 * that call's value might run a job, so its class is not known.
 */
export function completeSpark(spark: SparkSession, line: string): Completion | undefined {
  const starting = (word: string, names: readonly string[]): Completion => [
    [...new Set(names)].filter((name) => name.startsWith(word)).sort(),
    word,
  ]
  const method = /\)\.(\w*)$/.exec(line)?.[1]
  if (!isInString(line)) return method === undefined ? undefined : starting(method, CHAINED_CLASSES.flatMap(membersOf))
  if (/\b(require|import)\(.[^'"`]*$/.test(line)) return undefined
  const frames = (line.match(/[a-z_$][\w$]*(?=\.)/gi) ?? []).map(valueOf).filter((value) => value instanceof DataFrame)
  const names = frames.length > 0 ? frames.flatMap(({ columns }) => columns) : catalogNames(spark)
  return starting(/\w*$/.exec(line)![0], names)
}

/** The session's tables and views, and their columns. */
export function catalogNames(spark: SparkSession): string[] {
  const names = new Set<string>()
  try {
    for (const { name } of spark.catalog.listTables()) {
      names.add(name)
      for (const column of spark.table(quoteIdentifier(name)).columns) names.add(column)
    }
  } catch (error) {
    // A broken view, or a stopped session, must not break the keyboard.
    if (!(error instanceof PySparkException)) throw error
  }
  return [...names]
}

function isInString(line: string): boolean {
  return /['"`]/.test(line.replace(/(['"`])(?:\\.|(?!\1)[^\\])*\1/g, ''))
}

function valueOf(name: string): unknown {
  try {
    return runInThisContext(name)
  } catch {
    return undefined
  }
}

function membersOf({ prototype }: { prototype: object }): string[] {
  const names: string[] = []
  for (let holder = prototype; holder !== Object.prototype; holder = Object.getPrototypeOf(holder))
    names.push(...Object.getOwnPropertyNames(holder))
  return names.filter((name) => name !== 'constructor')
}
