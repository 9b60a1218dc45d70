import type { Settings } from '../conf/setting'
import { isNested, type DataType } from '../data/types/data-types'
import type { Value } from '../data/values/engine-values'
import type { Attribute, Call, Expr } from '../plan/expression'
import { conjunctsOf } from '../plan/expression-tree'
import { prettyText } from '../semantics/casts/cast-to-text'

export type Comparison = '=' | '<' | '<=' | '>' | '>='

/** A condition simple enough for a source to act on: columns against constants. No value in it is null. */
export type ColumnFilter =
  | { readonly op: 'and' | 'or'; readonly left: ColumnFilter; readonly right: ColumnFilter }
  | { readonly op: 'not'; readonly child: ColumnFilter }
  | ColumnTest

export interface ColumnTest {
  readonly op: Comparison | 'in' | 'isnull' | 'isnotnull'
  readonly column: string
  readonly type: DataType
  readonly values: readonly Value[]
}

const MIRRORED: Readonly<Record<Comparison, Comparison>> = { '=': '=', '<': '>', '<=': '>=', '>': '<', '>=': '<=' }

/** The filters that `conditions` imply. `nameOf` gives the source's name for a column that it can filter on. */
export function columnFiltersOf(
  conditions: readonly Expr[],
  nameOf: (attribute: Attribute) => string | undefined,
): ColumnFilter[] {
  function test(op: ColumnTest['op'], subject: Expr, operands: readonly Expr[]): ColumnFilter | undefined {
    const column = subject.kind === 'Attribute' ? nameOf(subject) : undefined
    const values = operands.map((operand) => (operand.kind === 'Literal' ? operand.value : null))
    const { type } = subject
    const comparable = !isNested(type) && !(type.kind === 'string' && type.collation)
    if (column === undefined || values.includes(null) || (values.length > 0 && !comparable)) return undefined
    return { op, column, type, values }
  }

  function translateCall({ name, args }: Call): ColumnFilter | undefined {
    switch (name) {
      case 'and':
      case 'or': {
        const [left, right] = args.map(translate)
        return left && right && { op: name, left, right }
      }
      case 'not': {
        const child = translate(args[0])
        return child && { op: name, child }
      }
      case 'in':
      case 'isnull':
      case 'isnotnull':
        return test(name, args[0], args.slice(1))
      case '=':
      case '<':
      case '<=':
      case '>':
      case '>=':
        return test(name, args[0], [args[1]]) ?? test(MIRRORED[name], args[1], [args[0]])
      default:
        return undefined
    }
  }

  function translate(expr: Expr): ColumnFilter | undefined {
    return expr.kind === 'Call' ? translateCall(expr) : undefined
  }

  return conditions.flatMap(conjunctsOf).flatMap((condition) => translate(condition) ?? [])
}

const TEST_NAMES: Readonly<Record<ColumnTest['op'], string>> = {
  '=': 'EqualTo',
  '<': 'LessThan',
  '<=': 'LessThanOrEqual',
  '>': 'GreaterThan',
  '>=': 'GreaterThanOrEqual',
  in: 'In',
  isnull: 'IsNull',
  isnotnull: 'IsNotNull',
}

/** As `explain` prints it: `GreaterThan(id,2)`. */
export function describeFilter(filter: ColumnFilter, settings: Settings): string {
  switch (filter.op) {
    case 'and':
    case 'or': {
      const sides = [filter.left, filter.right].map((side) => describeFilter(side, settings))
      return `${filter.op === 'and' ? 'And' : 'Or'}(${sides.join(',')})`
    }
    case 'not':
      return `Not(${describeFilter(filter.child, settings)})`
    default: {
      const values = filter.values.map((value) => prettyText(filter.type, settings)(value))
      const operands = filter.op === 'in' ? [` [${values.join(',')}]`] : values
      return `${TEST_NAMES[filter.op]}(${[filter.column, ...operands].join(',')})`
    }
  }
}
