import { Decimal } from '../data/js/decimal'
import { Double } from '../data/js/double'
import { isPlainObject, repr } from '../data/js/repr'
import { isRow, rowValues } from '../data/js/row'
import { innerTypes, isIntegral, type DataType } from '../data/types/data-types'

/** Two numbers are equal when `|actual - expected| <= atol + rtol * |expected|`. */
export interface Tolerance {
  readonly rtol: number
  readonly atol: number
}

/** A value in a form that can be matched quickly: `exact` is equal for values that differ only in their fractions. */
export interface Comparison {
  readonly exact: string
  readonly numbers: readonly number[]
}

/** A Row is its values, as a tuple is in Python. A map's order does not count. Integer types are exact. */
export function comparisonOf(value: unknown, type: DataType | undefined, { rtol, atol }: Tolerance): Comparison {
  const numbers: number[] = []
  const approximateDecimals = rtol > 0 || atol > 0
  const all = (items: Iterable<unknown>, typeAt: (i: number) => DataType | undefined): string =>
    `[${Array.from(items, (item, i) => describe(item, typeAt(i))).join()}]`
  const describe = (item: unknown, itemType: DataType | undefined): string => {
    const inner = itemType ? innerTypes(itemType) : []
    if (item === undefined || item === null) return 'null'
    if (typeof item === 'bigint' || typeof item === 'number' || item instanceof Double || item instanceof Decimal) {
      const plain = item instanceof Double ? item.value : item
      const isExact = itemType ? isIntegral(itemType) : typeof plain === 'bigint'
      if (isExact) return String(plain)
      if (item instanceof Decimal && !approximateDecimals)
        return item
          .toPlainString()
          .replace(/(\.\d*?)0+$/, '$1')
          .replace(/\.$/, '')
      numbers.push(Number(plain))
      return '#'
    }
    if (isRow(item)) return all(rowValues(item), (i) => inner[i])
    if (item instanceof Map || isPlainObject(item)) {
      const entries: [unknown, unknown][] = item instanceof Map ? [...item] : Object.entries(item)
      if (itemType?.kind === 'struct')
        return all(
          itemType.fields.map(({ name }) => new Map(entries).get(name)),
          (i) => inner[i],
        )
      const byKey = entries.map(([key, entry]) => [repr(key), entry] as const).sort(([a], [b]) => (a < b ? -1 : 1))
      return `{${byKey.map(([key, entry]) => `${key}:${describe(entry, inner[1])}`).join()}}`
    }
    const isList = typeof item === 'object' && Symbol.iterator in item && !(item instanceof Uint8Array)
    return isList ? all(item as Iterable<unknown>, (i) => inner[itemType?.kind === 'struct' ? i : 0]) : repr(item)
  }
  return { exact: describe(value, type), numbers }
}

export function isMatch(actual: Comparison, expected: Comparison, { rtol, atol }: Tolerance): boolean {
  const isClose = (a: number, b: number): boolean =>
    a === b ||
    (Number.isNaN(a) && Number.isNaN(b)) ||
    (Number.isFinite(b) && Math.abs(a - b) <= atol + rtol * Math.abs(b))
  return actual.exact === expected.exact && actual.numbers.every((number, i) => isClose(number, expected.numbers[i]))
}
