/** Which collation wins when a call's arguments have different ones. */
import type { Settings } from '../conf/setting'
import { AnalysisException } from '../data/errors/exceptions'
import { type DataType, DEFAULT_COLLATION, innerTypes, sameType, STRING } from '../data/types/data-types'
import type { Expr } from '../plan/expression'
import { castIfNeeded } from '../semantics/casts/bind-cast'
import { INDETERMINATE } from '../semantics/ordering/collation-keys'

/** A constant gives way to a column, and a column to a COLLATE. Columns that disagree give way only to a COLLATE. */
const [DEFAULT, IMPLICIT, DISPUTED, EXPLICIT] = [0, 1, 2, 3]

/** A text inside a value: the positions among `innerTypes` that lead to it. */
type Path = readonly number[]

const names = (list: string): ReadonlySet<string> => new Set(list.split(/\s+/))

const COMPARING = `= != <=> < <= > >= in contains startswith endswith instr locate find_in_set replace translate
  substring_index trim ltrim rtrim btrim`
/** These refuse text whose collation is in dispute. */
const NEEDS_COLLATION = names(`${COMPARING} upper lower initcap`)
/** These bring all their text arguments to one collation. */
const UNIFIES = names(`${COMPARING} when if coalesce greatest least concat concat_ws elt overlay lpad rpad mask
  split_part str_to_map regexp_replace levenshtein to_number try_to_number lag lead map get_map_value array array_join
  array_contains array_position array_remove array_append array_except array_intersect array_union arrays_overlap`)
/** Of those, the ones that set an array's elements beside a value. */
const TAKES_ELEMENTS = names('concat_ws array_join array_contains array_position array_remove array_append')

function textPaths(type: DataType): Path[] {
  return type.kind === 'string' ? [[]] : innerTypes(type).flatMap((inner, i) => textPaths(inner).map((p) => [i, ...p]))
}

function typeAt(type: DataType | undefined, path: Path): DataType | undefined {
  return path.reduce((outer, position) => outer && innerTypes(outer)[position], type)
}

function withTypeAt(type: DataType, [position, ...rest]: Path, text: DataType): DataType {
  if (position === undefined) return text
  const inner = withTypeAt(innerTypes(type)[position], rest, text)
  if (type.kind === 'array') return { ...type, element: inner }
  if (type.kind === 'map') return position === 0 ? { ...type, key: inner } : { ...type, value: inner }
  if (type.kind !== 'struct') return type
  return { ...type, fields: type.fields.map((field, i) => (i === position ? { ...field, type: inner } : field)) }
}

function collationAt({ type }: Expr, path: Path): string | undefined {
  const text = typeAt(type, path)
  return text?.kind === 'string' ? (text.collation ?? DEFAULT_COLLATION) : undefined
}

/** The arguments that the text at `path` of a call's result is made from. */
function sourcesOf(name: string, args: readonly Expr[], path: Path): readonly Expr[] {
  if (name === 'map') return args.filter((_, i) => i % 2 === path[0])
  if (name === 'named_struct') return args.slice(2 * path[0] + 1, 2 * path[0] + 2)
  if (name === 'struct') return args.slice(path[0], path[0] + 1)
  return name === 'get_map_value' || name === 'element_at' ? args.slice(0, 1) : args
}

function strengthAt(expr: Expr, path: Path): number {
  const collation = collationAt(expr, path)
  if (collation === INDETERMINATE) return DISPUTED
  if (expr.kind === 'Literal') return DEFAULT
  if (expr.kind === 'Cast') return textPaths(expr.child.type).length > 0 ? IMPLICIT : DEFAULT
  if (expr.kind === 'Lambda') return strengthAt(expr.body, path)
  if (expr.kind === 'WindowCall') return strengthAt(expr.call, path)
  if (expr.kind !== 'Call' && expr.kind !== 'AggregateCall' && expr.kind !== 'Udf') return IMPLICIT
  const name = expr.kind === 'Udf' ? '' : expr.name
  if (name === 'collate') return EXPLICIT
  const [struct, field] = expr.args
  if (name === 'get_struct_field' && field.kind === 'Literal')
    return strengthAt(struct, [field.value as number, ...path])
  let strength = DEFAULT
  for (const source of sourcesOf(name, expr.args, path)) {
    for (const inner of textPaths(source.type))
      if (collationAt(source, inner) === collation) strength = Math.max(strength, strengthAt(source, inner))
  }
  return strength
}

/** One of the texts that must agree: an argument's position, and the path within it. */
type Place = readonly [position: number, path: Path]

function groupsOf(name: string, args: readonly Expr[]): Place[][] {
  const groups = new Map<string, Place[]>()
  args.forEach(({ type }, position) => {
    const isContainer = position === 0 || name === 'concat_ws'
    const opens = isContainer && (name === 'get_map_value' || (TAKES_ELEMENTS.has(name) && type.kind === 'array'))
    for (const path of textPaths(type)) {
      if (opens && path[0] !== 0) continue
      const key = `${name === 'map' ? position % 2 : ''}/${path.slice(Number(opens)).join()}`
      if (!groups.has(key)) groups.set(key, [])
      groups.get(key)!.push([position, path])
    }
  })
  return [...groups.values()]
}

function winnerOf(name: string, args: readonly Expr[], places: readonly Place[]): string {
  // A map's keys are not changed for a lookup.
  if (name === 'get_map_value') return collationAt(args[places[0][0]], places[0][1])!
  const strengths = places.map(([position, path]) => strengthAt(args[position], path))
  const strongest = strengths.reduce((a, b) => Math.max(a, b))
  const claims = new Set(
    places.flatMap(([at, path], i) => (strengths[i] === strongest ? collationAt(args[at], path)! : [])),
  )
  if (claims.size === 1) return [...claims][0]
  if (strongest !== EXPLICIT) return INDETERMINATE
  const message = `The arguments of ${name} are given the collations ${[...claims].join(' and ')}. Give them the same one.`
  throw new AnalysisException('COLLATION_MISMATCH.EXPLICIT', message)
}

export function settleCollations(name: string, args: readonly Expr[], settings: Settings): readonly Expr[] {
  const types = args.map(({ type }) => type)
  for (const places of UNIFIES.has(name) ? groupsOf(name, args) : []) {
    const collation = winnerOf(name, args, places)
    const [source, at] = places.find(([position, path]) => collationAt(args[position], path) === collation) ?? []
    const text = at ? typeAt(args[source!].type, at)! : { ...STRING, collation }
    for (const [position, path] of places)
      if (collationAt(args[position], path) !== collation) types[position] = withTypeAt(types[position], path, text)
  }
  const settled = args.map((arg, i): Expr => {
    if (sameType(arg.type, types[i])) return arg
    return arg.kind === 'Literal' ? { ...arg, type: types[i] } : castIfNeeded(arg, types[i], settings)
  })
  const isDisputed = (arg: Expr): boolean =>
    textPaths(arg.type).some((path) => collationAt(arg, path) === INDETERMINATE)
  if (NEEDS_COLLATION.has(name) && settled.some(isDisputed)) {
    const message = `${name} is given text from columns in different collations. Choose one with COLLATE.`
    throw new AnalysisException('INDETERMINATE_COLLATION_IN_EXPRESSION', message)
  }
  return settled
}
