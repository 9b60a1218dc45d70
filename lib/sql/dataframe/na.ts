import { PySparkTypeError, PySparkValueError } from '../../data/errors/exceptions'
import { warnOnce } from '../../data/errors/warnings'
import { Double, double } from '../../data/js/double'
import type { UnresolvedLiteral } from '../../plan/unresolved-expression'
import type { NAFill, NAReplace } from '../../plan/unresolved-plan'
import { scalarLiteral } from '../column/literals'
import {
  entriesOf,
  expectInteger,
  expectString,
  expectStrings,
  isDict,
  keywords,
  notAllowed,
  wrongType,
  type Dict,
} from '../facade-arguments'
import type { DataFrame } from './dataframe'

type Scalar = number | bigint | Double | string | boolean
type Subset = string | readonly string[]
type Replacement = Scalar | null | readonly (Scalar | null)[]

export interface DropOptions {
  readonly how?: 'any' | 'all'
  readonly thresh?: number
  readonly subset?: Subset
}
export interface FillOptions {
  readonly value?: Scalar | Dict<Scalar>
  readonly subset?: Subset
}
export interface ReplaceOptions {
  readonly to_replace?: Scalar | readonly Scalar[] | Dict<Scalar | null, Scalar>
  readonly value?: Replacement
  readonly subset?: Subset
}

/** `df.na`: drops, fills and replaces values. NaN counts as missing, as null does. */
export class DataFrameNaFunctions {
  readonly #df: DataFrame

  /** @internal */
  constructor(df: DataFrame) {
    this.#df = df
  }

  /** Drops the rows that miss `any` or `all` of the `subset`'s values, or that have fewer than `thresh` of them. */
  drop(
    how?: 'any' | 'all' | DropOptions | null,
    thresh?: number | DropOptions | null,
    subset?: Subset | DropOptions,
  ): DataFrame {
    const given = keywords<DropOptions>('dropna', { how, thresh, subset })
    if (![undefined, 'any', 'all'].includes(given.how)) throw notAllowed('how', given.how, ['any', 'all'])
    const least = given.thresh ?? (given.how === 'all' ? 1 : undefined)
    const minNonNulls = least === undefined ? undefined : expectInteger('thresh', least)
    return this.#df.derive({ kind: 'NADrop', child: this.#df.plan, cols: namesOf(given.subset), minNonNulls })
  }

  /** Fills the columns whose type suits the value: `fill(0)`, `fill('', ['a'])`; or each named one: `fill({ a: 0 })`. */
  fill(value: Scalar | Dict<Scalar> | FillOptions, subset?: Subset | FillOptions | null): DataFrame {
    const isKeywords = isDict(value) && 'value' in value && ('subset' in value || !this.#df.columns.includes('value'))
    const given = isKeywords
      ? keywords<FillOptions>('fillna', { value, subset })
      : { value, ...keywords<FillOptions>('fillna', { subset }) }
    return this.#df.derive({ kind: 'NAFill', child: this.#df.plan, fill: fillOf(given.value, given.subset) })
  }

  /** Replaces values with others of their kind: `replace(1, 2)`, `replace(['a', 'b'], null)`, `replace({ a: 'b' })`. */
  replace(
    to_replace: NonNullable<ReplaceOptions['to_replace']> | ReplaceOptions,
    value?: Replacement | ReplaceOptions,
    subset?: Subset | ReplaceOptions | null,
  ): DataFrame {
    const args = [to_replace, value, subset]
    const given = keywords<ReplaceOptions>('replace', { to_replace, value, subset }, { dicts: ['to_replace'] })
    const givesNull = value === null || args.some((arg) => isDict(arg) && 'value' in arg && arg.value === null)
    const replacements = constantsOf(replacementsOf(given.to_replace, givesNull ? null : given.value))
    return this.#df.derive({ kind: 'NAReplace', child: this.#df.plan, cols: namesOf(given.subset), replacements })
  }
}

function namesOf(subset: Subset | undefined): string[] | undefined {
  return subset === undefined ? undefined : expectStrings('subset', subset)
}

function fillOf(value: unknown, subset: Subset | undefined): NAFill['fill'] {
  if (isDict(value)) {
    const values = entriesOf('value', value as Dict<Scalar>).map(([name, item]) => {
      kindOf(`The value for ${name}`, item)
      return [expectString('A column', name), scalarLiteral(item)] as const
    })
    return { values }
  }
  kindOf('value', value)
  // PySpark sends any number as a double, and that is what keeps a filled integer column nullable.
  return { value: scalarLiteral(typeof value === 'number' ? double(value) : value), cols: namesOf(subset) }
}

function constantsOf(pairs: readonly [Scalar, Scalar | null][]): NAReplace['replacements'] {
  const kinds = new Set(pairs.flat().flatMap((item) => (item === null ? [] : [kindOf('A replacement', item)])))
  if (kinds.size > 1) {
    const message = 'The values must be all numbers, all strings or all booleans.'
    throw new PySparkValueError('MIXED_TYPE_REPLACEMENT', message)
  }
  const constant = (item: Scalar | null): UnresolvedLiteral =>
    scalarLiteral(kinds.has('number') && item !== null ? double(Number(item)) : item)
  return pairs.map(([from, to]) => [constant(from), constant(to)])
}

type Kind = 'number' | 'string' | 'boolean'

function kindOf(name: string, value: unknown): Kind {
  if (typeof value === 'number' || typeof value === 'bigint' || value instanceof Double) return 'number'
  if (typeof value === 'string' || typeof value === 'boolean') return typeof value as Kind
  throw wrongType(name, 'a number, a string or a boolean', value)
}

function replacementsOf(from: ReplaceOptions['to_replace'], to: Replacement | undefined): [Scalar, Scalar | null][] {
  if (isDict(from)) {
    if (to !== undefined && to !== null) warnOnce('replace() was given a mapping, so its value is not used.')
    return entriesOf('to_replace', from as Dict<Scalar | null, Scalar>)
  }
  if (to === undefined) throw new PySparkTypeError('ARGUMENT_REQUIRED', 'replace() needs a value, or a mapping.')
  const olds = [from].flat() as Scalar[]
  olds.forEach((old) => kindOf('to_replace', old))
  if (!Array.isArray(to)) return olds.map((old) => [old, to as Scalar | null])
  if (to.length === olds.length) return olds.map((old, i) => [old, to[i] as Scalar | null])
  throw new PySparkValueError('LENGTH_SHOULD_BE_THE_SAME', `${olds.length} values have ${to.length} replacements.`)
}
