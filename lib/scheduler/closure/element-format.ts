/**
 * A block of JavaScript values: a header, then 32-bit words, then all its strings as one text, so that a block costs
 * one conversion between text and bytes. A value starts with a word whose low four bits are a `Tag`, and whose other
 * bits are a small integer, a length or an index.
 */
export const HEADER_WORDS = 4
export const TAG_BITS = 4
export const MAX_LENGTH = 2 ** 27 - 1

export const Tag = {
  integer: 0,
  string: 1,
  array: 2,
  double: 3,
  /** An index into `CONSTANTS`. */
  constant: 4,
  bigint: 5,
  /** An index into the block's layouts. A layout is spelled out where it is first used. */
  object: 6,
  row: 7,
  map: 8,
  set: 9,
  date: 10,
  bytes: 11,
  buffer: 12,
  portable: 13,
  /** In V8's own format: typed arrays and regular expressions. */
  cloned: 14,
  /** An index into a shared list, for a value that bytes cannot describe. */
  held: 15,
} as const

export const CONSTANTS = [null, undefined, false, true] as const

/** Stand in a layout where a class's shared id would. */
export const PLAIN_OBJECT = 0
export const NO_PROTOTYPE = -1
