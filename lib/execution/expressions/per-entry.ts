import type { DataType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import type { BytesVector, DictionaryVector, ValueReader } from '../../data/vectors/vector'
import type { Attribute, Expr } from '../../plan/expression'
import type { LoopBuilder, Slot } from './loop-builder'

/** A function of the texts in a plain vector, by position. */
export type EntryFunction = (entries: BytesVector) => ValueReader

export function isTextColumn(expr: Expr): expr is Attribute {
  return expr.kind === 'Attribute' && expr.type.kind === 'string' && !expr.type.collation
}

/** Applies `open` to a text column, giving null for null. */
export function emitPerEntry(column: Attribute, type: DataType, loop: LoopBuilder, open: EntryFunction): Slot {
  const bound = loop.hoist(`${loop.constant(rememberingEntries(open))}(${loop.column(column)})`)
  const [codes, known, read] = ['codes', 'known', 'read'].map((part) => loop.hoist(`${bound}.${part}`))
  const result = loop.declare(type)
  const code = `${codes}[i]`
  const remembered = `${known}[${code}] === undefined ? (${known}[${code}] = ${read}(${code})) : ${known}[${code}]`
  loop.line(`if (!${loop.isNullAt(column)}) ${loop.assign(result, `${codes} === null ? ${read}(i) : ${remembered}`)}`)
  return result
}

/** A function bound to one vector. With `codes`, it reads entries, and `known` has the results so far. */
interface BoundEntries {
  readonly codes: Int32Array | null
  readonly known: (Value | undefined)[] | null
  readonly read: ValueReader
}

/** Entries are evaluated only when a row uses them: an unused one might throw. Batches often share a dictionary. */
function rememberingEntries(open: EntryFunction): (vector: BytesVector | DictionaryVector) => BoundEntries {
  let last: { dictionary: BytesVector; read: ValueReader; known: (Value | undefined)[] } | undefined
  return (vector) => {
    if (vector.kind === 'bytes') return { codes: null, known: null, read: open(vector) }
    const { codes, dictionary } = vector
    if (last?.dictionary !== dictionary) {
      last = { dictionary, read: open(dictionary), known: new Array<undefined>(dictionary.length).fill(undefined) }
    }
    return { codes, known: last.known, read: last.read }
  }
}
