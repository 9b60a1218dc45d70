/** Values stay what Spark makes of them. Where that is probably not what the file means, the user is told once. */
import { onTopic } from '../../data/errors/warnings'
import { simpleString } from '../../data/types/data-types'
import type { FormatOptions } from '../../records/format-options'
import type { OddValue } from '../../records/odd-values'
import { expectsMalformed } from '../../records/parse-modes'
import type { ReadSpec } from '../format'
import { causeOf, outcomeOf, type Cause, type TextFormat } from './misread-causes'

/** Marks a warning, so that a read prints one for each cause however many of its files and tasks meet it. */
export type Topics = (cause: string, message: string) => string

/** Enough dates to meet a day past the 12th. */
const MAX_EXAMPLES = 100
/** How many of a column's odd values in one batch are looked at, so that a column full of them stays quick. */
const MAX_LOOKS = 1000

export function topicsOf(
  { firstFile, schema }: Pick<ReadSpec, 'firstFile' | 'schema'>,
  options: FormatOptions,
): Topics {
  return (cause, message) => onTopic([firstFile, simpleString(schema), options.values, cause], message)
}

/** Gathers the odd values of one reader, and warns of each cause when it is first met. */
export class Misreadings {
  readonly topics: Topics
  /** The user has said what becomes of values that do not fit. */
  readonly #expectsNulls: boolean
  readonly #found = new Map<string, { cause: Cause; examples: Map<string, OddValue> }>()
  readonly #reported = new Set<string>()
  readonly #looks = new Map<string, number>()

  constructor(
    private readonly format: TextFormat,
    spec: Pick<ReadSpec, 'firstFile' | 'schema'>,
    private readonly options: FormatOptions,
  ) {
    this.topics = topicsOf(spec, options)
    this.#expectsNulls = expectsMalformed(options, spec.schema)
  }

  readonly note = (value: OddValue): void => {
    const looks = this.#looks.get(value.column) ?? 0
    if ((value.isNull && this.#expectsNulls) || looks === MAX_LOOKS) return
    this.#looks.set(value.column, looks + 1)
    const cause = causeOf(value, this.format)
    const topic =
      cause.covers === 'every column' ? cause.name : `${cause.covers ? cause.name : 'values'} in ${value.column}`
    if (this.#reported.has(topic)) return
    if (!this.#found.has(topic)) this.#found.set(topic, { cause, examples: new Map() })
    const { examples, cause: first } = this.#found.get(topic)!
    if (cause === first && examples.size < MAX_EXAMPLES && !examples.has(value.text)) examples.set(value.text, value)
  }

  /** The warnings for what was noted since the last call, unless `isExplained` says that another has given the cause. */
  take(path: string, isExplained?: () => boolean): string[] {
    this.#looks.clear()
    const found = [...this.#found]
    this.#found.clear()
    if (found.length === 0 || isExplained?.()) return []
    return found.map(([topic, { cause, examples }]) => {
      this.#reported.add(topic)
      const values = [...examples.values()]
      const problem = `has ${cause.name}: in the column ${values[0].column}, ${outcomeOf(values[0])}`
      return this.topics(topic, `${path} ${problem}. ${cause.advice(values, this.format, this.options)}.`)
    })
  }
}
