/** The numbers of Zstandard's specification, RFC 8878. */
export const MAGIC = 0xfd2fb528
export const MAX_BLOCK_BYTES = 1 << 17
export const MAX_CODE_BITS = 11
export const MAX_WEIGHT_LOG = 6
export const MIN_TABLE_LOG = 5

export const BlockType = { RAW: 0, RUN: 1, COMPRESSED: 2 } as const
export const LiteralsType = { RAW: 0, RUN: 1, HUFFMAN: 2, SAME_HUFFMAN: 3 } as const
export const TableMode = { PREDEFINED: 0, RUN: 1, DESCRIBED: 2, SAME: 3 } as const

/** One of the three numbers of a sequence. A code stands for a range of values, and extra bits choose among them. */
export interface Alphabet {
  readonly least: number
  readonly extraBits: readonly number[]
  readonly maxLog: number
  readonly predefinedLog: number
  /** -1 stands for "less than one". */
  readonly predefined: readonly number[]
}

function times(count: number, value: number): number[] {
  return new Array<number>(count).fill(value)
}

/** Literal lengths, offsets and match lengths, in the order in which a block describes them. */
export const ALPHABETS: readonly Alphabet[] = [
  {
    least: 0,
    extraBits: [...times(16, 0), 1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16],
    maxLog: 9,
    predefinedLog: 6,
    predefined: [4, 3, ...times(11, 2), 1, 1, 1, ...times(9, 2), 3, 2, ...times(5, 1), ...times(4, -1)],
  },
  {
    least: 1,
    extraBits: Array.from({ length: 32 }, (_, code) => code),
    maxLog: 8,
    predefinedLog: 5,
    predefined: [...times(6, 1), 2, 2, 2, ...times(15, 1), ...times(5, -1)],
  },
  {
    least: 3,
    extraBits: [...times(32, 0), 1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16],
    maxLog: 9,
    predefinedLog: 6,
    predefined: [1, 4, 3, ...times(6, 2), ...times(37, 1), ...times(7, -1)],
  },
]

/** The lowest value of each code. */
export function baselinesOf({ least, extraBits }: Pick<Alphabet, 'least' | 'extraBits'>): number[] {
  let next = least
  return extraBits.map((bits) => (next += 2 ** bits) - 2 ** bits)
}

export function floorLog2(value: number): number {
  return 31 - Math.clz32(value)
}
