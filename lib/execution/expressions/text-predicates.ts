import { BOOLEAN } from '../../data/types/data-types'
import { Bytes } from '../../host/index'
import type { Call, Expr, Literal } from '../../plan/expression'
import { compareBytes } from '../sort/row-comparator'
import type { LoopBuilder, Slot } from './loop-builder'
import { emitPerEntry, isTextColumn } from './per-entry'

/** Tests the UTF-8 text `bytes[start .. end]`. */
type BytesTest = (bytes: Uint8Array, start: number, end: number) => boolean

const ORDERINGS = new Map<string, (order: number) => boolean>([
  ['<', (order) => order < 0],
  ['<=', (order) => order <= 0],
  ['>', (order) => order > 0],
  ['>=', (order) => order >= 0],
])

/** Above this many candidates, decoding the text and asking a `Set` is quicker than trying each. */
const MAX_CANDIDATES = 16

/** Compares a text column with constants, or matches it to a simple pattern, without decoding it. */
export function emitTextPredicate({ name, args, bound }: Call, loop: LoopBuilder): Slot | undefined {
  const [column, ...rest] = name === '=' && args[0].kind === 'Literal' ? args.toReversed() : args
  if (!column || !isTextColumn(column) || rest.length === 0 || !rest.every(isTextLiteral)) return undefined
  const texts = rest.map(({ value }) => value as string)
  const test = name === 'like' ? matchesLike(texts[0], bound as string) : testOf(name, texts)
  if (!test) return undefined
  return emitPerEntry(column, BOOLEAN, loop, ({ offsets, bytes }) => {
    return (entry) => test(bytes, offsets[entry], offsets[entry + 1])
  })
}

function isTextLiteral(expr: Expr): expr is Literal {
  return expr.kind === 'Literal' && expr.type.kind === 'string' && !expr.type.collation && expr.value !== null
}

function testOf(name: string, texts: readonly string[]): BytesTest | undefined {
  const [text] = texts
  if (name === '=' || name === 'in') return texts.length <= MAX_CANDIDATES ? equalsAny(texts.map(utf8)) : undefined
  if (name === 'startswith') return matchesPieces([text, ''].map(utf8))
  if (name === 'endswith') return matchesPieces(['', text].map(utf8))
  if (name === 'contains') return matchesPieces(['', text, ''].map(utf8))
  const holds = ORDERINGS.get(name)
  if (!holds) return undefined
  const other = utf8(text)
  return (bytes, start, end) => holds(compareBytes(bytes, start, end, other, 0, other.length))
}

function matchesLike(pattern: string, escape: string): BytesTest | undefined {
  return pattern.includes('_') || pattern.includes(escape) ? undefined : matchesPieces(pattern.split('%').map(utf8))
}

function utf8(text: string): Uint8Array {
  return new Uint8Array(Bytes.from(text))
}

function equalsAny(candidates: readonly Uint8Array[]): BytesTest {
  return (bytes, start, end) => {
    for (let i = 0; i < candidates.length; i++) {
      if (candidates[i].length === end - start && occursAt(candidates[i], bytes, start)) return true
    }
    return false
  }
}

/** The pieces in order, with anything between them, the first at the start and the last at the end. */
function matchesPieces(pieces: readonly Uint8Array[]): BytesTest {
  if (pieces.length === 1) return equalsAny(pieces)
  const [head, tail] = [pieces[0], pieces[pieces.length - 1]]
  const middle = pieces.slice(1, -1).filter((piece) => piece.length > 0)
  const skips = middle.map(skipsOf)
  return (bytes, start, end) => {
    let from = start + head.length
    const to = end - tail.length
    if (from > to || !occursAt(head, bytes, start) || !occursAt(tail, bytes, to)) return false
    for (let i = 0; i < middle.length && from >= 0; i++) from = endOfFirst(middle[i], skips[i], bytes, from, to)
    return from >= 0
  }
}

function occursAt(piece: Uint8Array, bytes: Uint8Array, at: number): boolean {
  for (let i = 0; i < piece.length; i++) if (bytes[at + i] !== piece[i]) return false
  return true
}

/** Horspool's table: how far a search may move on, by the byte that lies under the piece's last. */
function skipsOf(piece: Uint8Array): Int32Array {
  const skips = new Int32Array(256).fill(piece.length)
  for (let i = 0; i < piece.length - 1; i++) skips[piece[i]] = piece.length - 1 - i
  return skips
}

/** Where the first occurrence of a non-empty `piece` in `bytes[from .. to]` ends, or -1. */
function endOfFirst(piece: Uint8Array, skips: Int32Array, bytes: Uint8Array, from: number, to: number): number {
  const last = piece.length - 1
  for (let at = from + last; at < to; at += skips[bytes[at]]) {
    if (bytes[at] === piece[last] && occursAt(piece, bytes, at - last)) return at + 1
  }
  return -1
}
