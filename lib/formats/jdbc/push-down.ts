import { sessionZone } from '../../semantics/time/zones'
import type { ColumnFilter, ColumnTest } from '../column-filters'
import type { Database } from './database'
import type { DatabaseColumn } from './jdbc-dialect'

interface PushedFilters {
  readonly pushed: ColumnFilter[]
  readonly conditions: string[]
  /** Bound to the conditions' placeholders. */
  readonly values: string[]
}

/** As SQL, the filters on `columns` that the database would judge as flintframe does. */
export function pushDown(
  filters: readonly ColumnFilter[],
  columns: readonly DatabaseColumn[],
  { dialect, options }: Database,
): PushedFilters {
  const result: PushedFilters = { pushed: [], conditions: [], values: [] }
  const { values } = result

  function testText({ op, column: name, type, values: operands }: ColumnTest): string | undefined {
    const column = columns.find((other) => other.name === name)
    const subject = column && dialect.comparable(column, op.startsWith('<') || op.startsWith('>'))
    if (subject === undefined) return undefined
    if (op === 'isnull' || op === 'isnotnull') return `${subject} IS ${op === 'isnull' ? '' : 'NOT '}NULL`
    const texts = operands.map((value) => dialect.formatterOf(type, sessionZone(options.settings))(value))
    const fits = texts.length > 0 && values.length + texts.length <= dialect.maxBoundValues
    if (!fits || texts.some((text) => text.includes('\0'))) return undefined
    const places = texts.map((text) => dialect.placeholder(values.push(text), type))
    return op === 'in' ? `${subject} IN (${places.join(', ')})` : `${subject} ${op} ${places[0]}`
  }

  function textOf(filter: ColumnFilter): string | undefined {
    if ('column' in filter) return testText(filter)
    const parts = (filter.op === 'not' ? [filter.child] : [filter.left, filter.right]).map(textOf)
    if (parts.includes(undefined)) return undefined
    return filter.op === 'not' ? `NOT (${parts[0]})` : `(${parts[0]}) ${filter.op.toUpperCase()} (${parts[1]})`
  }

  for (const filter of filters) {
    const bound = values.length
    const text = textOf(filter)
    if (text === undefined) {
      values.length = bound
    } else {
      result.pushed.push(filter)
      result.conditions.push(text)
    }
  }
  return result
}
