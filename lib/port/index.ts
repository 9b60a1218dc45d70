import { expectString } from '../sql/facade-arguments'
import { translateSource } from './compile'
import type { Problem } from './output/module'

export type { Problem }

export interface Ported {
  /** A TypeScript module. */
  readonly code: string
  /** What was not ported, in the order of its lines. Each is marked in `code`, and throws if it is reached. */
  readonly problems: readonly Problem[]
}

/**
 * Turns a PySpark program, or the JSON of a Jupyter notebook, into TypeScript.
 *
 * @example
 * const { code, problems } = port("spark.range(3).filter('id > 0').show(truncate=False)")
 */
export function port(source: string): Ported {
  const { text, problems } = translateSource(expectString('source', source), 'typescript')
  return { code: text, problems }
}
