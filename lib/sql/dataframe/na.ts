import { readSetting } from '../../conf/setting'
import { CASE_SENSITIVE } from '../../conf/settings/sql-settings'
import { PySparkTypeError, PySparkValueError, UnsupportedOperationException } from '../../data/errors/exceptions'
import { warnOnce } from '../../data/errors/warnings'
import { Double, double } from '../../data/js/double'
import { BOOLEAN, DOUBLE, INT, isFloating, isNumeric, type DataType } from '../../data/types/data-types'
import { parseAttributeName } from '../../plan/names'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import { call, cast, combine, literal, reference, typedLiteral } from '../column/column-expressions'
import { entriesOf, expectInteger, expectStrings, isDict, keywords, notAllowed, wrongType } from '../facade-arguments'
import type { Dict } from '../facade-arguments'
import type { DataFrame } from './dataframe'
import { addressable, mapColumns, type NamedColumn } from './positional'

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
    const { frame, columns } = given.subset === undefined ? addressable(this.#df) : this.#resolve(given.subset)
    const present = columns.map(({ ref, type }) => call('isnotnull', isFloating(type) ? nanAsNull(ref, type) : ref))
    const needed = expectInteger('thresh', given.thresh ?? (given.how === 'all' ? 1 : present.length))
    const kept = frame.derive({ kind: 'Where', child: frame.plan, condition: atLeast(needed, present) })
    return frame === this.#df ? kept : kept.toDF(this.#df.columns)
  }

  /** Fills the columns whose type suits the value: `fill(0)`, `fill('', ['a'])`; or each named one: `fill({ a: 0 })`. */
  fill(value: Scalar | Dict<Scalar> | FillOptions, subset?: Subset | FillOptions | null): DataFrame {
    const isKeywords = isDict(value) && 'value' in value && ('subset' in value || !this.#df.columns.includes('value'))
    const given = isKeywords
      ? keywords<FillOptions>('fillna', { value, subset })
      : { value, ...keywords<FillOptions>('fillna', { subset }) }
    if (isDict(given.value)) return this.#fillEach(entriesOf('value', given.value as Dict<Scalar>))
    const kind = kindOf('value', given.value)
    const chosen = this.#chooser(given.subset)
    // PySpark sends any number as a double, and that is what keeps a filled integer column nullable.
    const filler = typeof given.value === 'number' ? double(given.value) : (given.value as Scalar)
    return mapColumns(this.#df, (column) =>
      chosen(column) && suits(kind, column.type) ? filled(column, filler) : undefined,
    )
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
    const pairs = replacementsOf(given.to_replace, givesNull ? null : given.value)
    const kinds = new Set(pairs.flat().flatMap((item) => (item === null ? [] : [kindOf('A replacement', item)])))
    if (kinds.size > 1) {
      throw new PySparkValueError(
        'MIXED_TYPE_REPLACEMENT',
        'The values must be all numbers, all strings or all booleans.',
      )
    }
    const [kind] = kinds
    const chosen = this.#chooser(given.subset, 'refuse nested')
    return mapColumns(this.#df, (column) => {
      if (!chosen(column) || !suits(kind, column.type)) return undefined
      const constant = (item: Scalar | null): UnresolvedExpr =>
        kind === 'number' && item !== null ? typedLiteral(Number(item), DOUBLE) : literal(item)
      const branches = pairs.flatMap(([from, to]) => [
        call('=', column.ref, constant(from)),
        cast(constant(to), column.type),
      ])
      return { kind: 'Call', name: 'when', args: [...branches, column.ref] }
    })
  }

  #fillEach(entries: readonly [string, Scalar][]): DataFrame {
    const fills = entries.map(([name, value]) => {
      kindOf(`The value for ${name}`, value)
      return { chosen: this.#chooser(name), value }
    })
    return mapColumns(this.#df, (column) => {
      const fill = fills.find(({ chosen }) => chosen(column))
      return fill && filled(column, fill.value)
    })
  }

  #resolve(subset: Subset): { frame: DataFrame; columns: Pick<NamedColumn, 'ref' | 'type'>[] } {
    const refs = expectStrings('subset', subset).map((name) => reference(name))
    const { fields } = this.#df.project(refs).plainSchema
    return { frame: this.#df, columns: refs.map((ref, i) => ({ ref, type: fields[i].type })) }
  }

  /** Tells which columns the subset names. As in Spark, `fill` passes over the fields of a struct. */
  #chooser(subset: Subset | undefined, nested?: 'refuse nested'): (column: NamedColumn) => boolean {
    if (subset === undefined || subset === '*') return () => true
    this.#resolve(subset)
    const exact = readSetting(this.#df.sparkSession.settings, CASE_SENSITIVE)
    const fold = (name: string): string => (exact ? name : name.toLowerCase())
    const topLevel = new Set(this.#df.columns.map(fold))
    const paths = expectStrings('subset', subset).map((name) => parseAttributeName(name).map(fold))
    const isField = (path: string[]): boolean => path.length > 2 || (path.length === 2 && topLevel.has(path[0]))
    if (nested && paths.some(isField)) {
      throw new UnsupportedOperationException(
        'UNSUPPORTED_FEATURE.REPLACE_NESTED_COLUMN',
        'replace() takes no nested field.',
      )
    }
    const names = new Set(paths.filter((path) => !isField(path)).map((path) => path.at(-1)))
    return ({ name }) => names.has(fold(name))
  }
}

type Kind = 'number' | 'string' | 'boolean'

function kindOf(name: string, value: unknown): Kind {
  if (typeof value === 'number' || typeof value === 'bigint' || value instanceof Double) return 'number'
  if (typeof value === 'string' || typeof value === 'boolean') return typeof value as Kind
  throw wrongType(name, 'a number, a string or a boolean', value)
}

function suits(kind: Kind | undefined, type: DataType): boolean {
  return kind === 'number' ? isNumeric(type) : type.kind === kind
}

function nanAsNull(column: UnresolvedExpr, type: DataType): UnresolvedExpr {
  return call('nanvl', column, typedLiteral(null, type))
}

function filled({ ref, type }: NamedColumn, value: Scalar): UnresolvedExpr {
  return call('coalesce', isFloating(type) ? nanAsNull(ref, type) : ref, cast(literal(value), type))
}

function atLeast(needed: number, conditions: readonly UnresolvedExpr[]): UnresolvedExpr {
  if (needed <= 0 || needed > conditions.length) return typedLiteral(needed <= 0, BOOLEAN)
  if (needed === conditions.length) return combine('and', conditions)
  if (needed === 1) return combine('or', conditions)
  const ones = conditions.map((condition) => cast(condition, INT))
  return call('>=', combine('+', ones), literal(needed))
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
