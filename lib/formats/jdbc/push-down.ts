/**
 * Filters as SQL. The engine applies each filter again, so the database may send too many rows, but never too few:
 * a condition is pushed only if it holds for every stored row that, once read, passes the filter.
 */
import type { DataType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { addLongs, type Long } from '../../data/values/long'
import type { ColumnFilter, ColumnTest } from '../column-filters'
import type { Database } from './database'
import type { DatabaseColumn, Operator } from './jdbc-dialect'

interface PushedFilters {
  readonly pushed: ColumnFilter[]
  readonly conditions: string[]
  /** Bound to the conditions' placeholders. */
  readonly values: string[]
}

/** Each test's operator, and that of its negation. */
const OPERATORS: Readonly<Record<ColumnTest['op'], readonly [Operator, Operator]>> = {
  '=': ['=', '<>'],
  '<': ['<', '>='],
  '<=': ['<=', '>'],
  '>': ['>', '<='],
  '>=': ['>=', '<'],
  in: ['IN', 'NOT IN'],
  isnull: ['IS NULL', 'IS NOT NULL'],
  isnotnull: ['IS NOT NULL', 'IS NULL'],
}

/** Text that would not reach the database as it is. U+FFFD may stand for bytes that are not UTF-8. */
const UNSENDABLE = /[\0\ufffd\p{Surrogate}]/u

export function pushDown(
  filters: readonly ColumnFilter[],
  columns: readonly DatabaseColumn[],
  { dialect, zone }: Database,
): PushedFilters {
  const result: PushedFilters = { pushed: [], conditions: [], values: [] }
  const { values } = result

  function bind(value: Value, type: DataType): string {
    return dialect.placeholder(values.push(dialect.formatterOf(type, zone)(value)), type)
  }

  function exactText(subject: string, operator: Operator, { type, values: operands }: ColumnTest): string {
    const places = operands.map((value) => bind(value, type)).join(', ')
    return `${subject} ${operator} ${operator.endsWith('IN') ? `(${places})` : places}`.trimEnd()
  }

  function widenedText(subject: string, operator: Operator, test: ColumnTest, slack: number): string | undefined {
    if (operator === '<>' || operator === 'NOT IN') return undefined
    const sorted = (test.values as readonly Long[]).toSorted((a, b) => (a < b ? -1 : 1))
    const bound = (sign: string, value: Long): string => `${subject} ${sign} ${bind(value, test.type)}`
    return [
      ...(operator.startsWith('<') ? [] : [bound('>=', addLongs(sorted[0], -slack))]),
      ...(operator.startsWith('>') ? [] : [bound('<=', addLongs(sorted.at(-1)!, slack))]),
    ].join(' AND ')
  }

  function testText(test: ColumnTest, isNegated: boolean): string | undefined {
    const operator = OPERATORS[test.op][Number(isNegated)]
    const column = columns.find(({ name }) => name === test.column)
    const fits = values.length + test.values.length + 1 < dialect.maxBoundValues
    if (!column || !fits || (test.op === 'in' && test.values.length === 0)) return undefined
    if (test.values.some((value) => typeof value === 'string' && UNSENDABLE.test(value))) return undefined
    const comparison = dialect.comparison(column, operator, test.values, zone)
    if (!comparison) return undefined
    const { subject, slack, exceptions } = comparison
    const isWidened = slack && test.values.length > 0
    const text = isWidened ? widenedText(subject, operator, test, slack) : exactText(subject, operator, test)
    return text && exceptions ? `(${text}) OR ${exceptions}` : text
  }

  /** NOT moves down to the tests, since the negation of a condition that keeps too many rows keeps too few. */
  function textOf(filter: ColumnFilter, isNegated: boolean): string | undefined {
    if ('column' in filter) return testText(filter, isNegated)
    if (filter.op === 'not') return textOf(filter.child, !isNegated)
    const bound = values.length
    const [left, right] = [filter.left, filter.right].map((side) => textOf(side, isNegated))
    const needsBoth = (filter.op === 'and') !== isNegated
    if (left && right) return `(${left}) ${needsBoth ? 'AND' : 'OR'} (${right})`
    if (needsBoth) return left ?? right
    values.length = bound
    return undefined
  }

  for (const filter of filters) {
    const text = textOf(filter, false)
    if (text === undefined) continue
    result.pushed.push(filter)
    result.conditions.push(text)
  }
  return result
}
