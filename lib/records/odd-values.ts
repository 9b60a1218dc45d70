/** Values that may not have been read as their writer meant. */
import { isFloating, isTimestamp, type DataType } from '../data/types/data-types'
import type { TextParser } from './parse-field'

export interface OddValue {
  /** With the structs around it: `address.zip`. */
  readonly column: string
  readonly type: DataType
  readonly text: string
  /** If not, it gave a value, but an unlikely one. */
  readonly isNull: boolean
  /** Whether it is a JSON string. */
  readonly isQuoted?: boolean
}

/** Readers call it only off their fast paths. */
export type OddValueListener = (value: OddValue) => void

/** A test for texts that `parse` accepts but probably misreads, if the type has any. */
export function doubtsOf(type: DataType, parse: TextParser): ((text: string) => boolean) | undefined {
  if (type.kind === 'date' || isTimestamp(type)) {
    // ISO text may be a year alone, of up to seven digits. A pattern such as yyMMdd gives digits another meaning.
    const takesYears = parse('99999') !== undefined
    return takesYears ? (text) => text.length < 10 && /^\s*\d{5,}\s*$/.test(text) : undefined
  }
  if (type.kind !== 'decimal' && !isFloating(type)) return undefined
  // The mark between thousands is dropped wherever it stands, so 1,5 is fifteen.
  if (parse('0,0,0') !== undefined) return (text) => text.includes(',') && /^\W?0,|,(\d\d?|\d{4,})$|\..*,/.test(text)
  if (parse('0.0.0') !== undefined) return (text) => /^\W?0\.|\.(\d\d?|\d{4,})$|,.*\./.test(text)
  return undefined
}

export function innerName(outer: string, name: string): string {
  return outer === '' ? name : `${outer}.${name}`
}
