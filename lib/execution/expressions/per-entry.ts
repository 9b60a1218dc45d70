import type { DataType } from '../../data/types'
import type { Value } from '../../data/values'
import type { BytesVector, DictionaryVector, ValueReader } from '../../data/vector'
import type { Attribute, Expr } from '../../plan/expression'
import type { LoopBuilder, Slot } from './loop-builder'

/** A function of the texts in a plain vector, by position. */
export type EntryFunction = (entries: BytesVector) => ValueReader

export function isTextColumn(expr: Expr): expr is Attribute {
  return expr.kind === 'Attribute' && expr.type.kind === 'string' && !expr.type.collation
}

/** Applies `open` to a text column, giving null for null. */
export function emitPerEntry(column: Attribute, type: DataType, loop: LoopBuilder, open: EntryFunction): Slot {
  const read = loop.hoist(`${loop.constant(rememberingEntries(open))}(${loop.column(column)})`)
  const result = loop.declare(type)
  loop.line(`if (!${loop.isNullAt(column)}) ${loop.assign(result, `${read}(i)`)}`)
  return result
}

/** Entries are evaluated only when a row uses them: an unused one might throw. Batches often share a dictionary. */
function rememberingEntries(open: EntryFunction): (vector: BytesVector | DictionaryVector) => ValueReader {
  let last: { dictionary: BytesVector; read: ValueReader; known: (Value | undefined)[] } | undefined
  return (vector) => {
    if (vector.kind === 'bytes') return open(vector)
    const { codes, dictionary } = vector
    if (last?.dictionary !== dictionary)
      last = { dictionary, read: open(dictionary), known: new Array(dictionary.length) }
    const { read, known } = last
    return (row) => {
      const code = codes[row]
      const value = known[code]
      return value === undefined ? (known[code] = read(code)) : value
    }
  }
}
