import { collatedString, INT, STRING, type DataType } from '../../../data/types/data-types'
import { isFoldable } from '../../../functions/interpret'
import { literal, type Expr } from '../../../plan/expression'
import { findCollation } from '../../../semantics/ordering/collation-names'
import type { Context } from '../analysis-context'

/** The metadata key under which a table's column notes its CHAR or VARCHAR type. */
export const DECLARED_TYPE = '__CHAR_VARCHAR_TYPE_STRING'

const COMPARISONS = new Set(['=', '==', '!=', '<>', '<=>', '<', '<=', '>', '>=', 'in'])

function charLengthOf(expr: Expr): number | undefined {
  const column = expr.kind === 'OuterReference' ? expr.attribute : expr
  const declared = column.kind === 'Attribute' ? column.metadata?.[DECLARED_TYPE] : undefined
  const length = typeof declared === 'string' ? /^char\((\d+)\)$/.exec(declared)?.[1] : undefined
  return length === undefined ? undefined : Number(length)
}

/** A CHAR column is stored padded with spaces, so the constants and CHAR columns that it is compared with are padded too. */
export function padCharComparison({ build }: Context, name: string, args: readonly Expr[]): readonly Expr[] {
  if (!COMPARISONS.has(name)) return args
  const lengths = args.map(charLengthOf)
  if (lengths.every((length) => length === undefined)) return args
  if (!args.every((arg, i) => lengths[i] !== undefined || (arg.type.kind === 'string' && isFoldable(arg)))) return args
  const widths = args.map(
    (arg, i) => lengths[i] ?? (arg.kind === 'Literal' && typeof arg.value === 'string' ? [...arg.value].length : 0),
  )
  const width = widths.reduce((a, b) => Math.max(a, b))
  return args.map((arg, i) =>
    widths[i] === width ? arg : build.call('rpad', arg, literal(width, INT), literal(' ', STRING)),
  )
}

/** CHAR(n) and VARCHAR(n) are plain strings everywhere but in a table's definition. */
export function withoutLengths(type: DataType): DataType {
  switch (type.kind) {
    case 'string':
      // A program's StringType may spell its collation in any way.
      if (type.collation) return collatedString(findCollation(type.collation) ?? type.collation)
      return type.bound ? STRING : type
    case 'array':
      return { ...type, element: withoutLengths(type.element) }
    case 'map':
      return { ...type, key: withoutLengths(type.key), value: withoutLengths(type.value) }
    case 'struct':
      return { ...type, fields: type.fields.map((field) => ({ ...field, type: withoutLengths(field.type) })) }
    default:
      return type
  }
}
