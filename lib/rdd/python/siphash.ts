/**
 * SipHash-1-3 with a zero key: CPython 3.11's hash of bytes when PYTHONHASHSEED is 0. It reads `length` bytes from
 * little-endian `words`, whose following bytes up to the next multiple of 8 must be zero, and writes `[low, high]`.
 */
export function siphash13(words: Int32Array, length: number, result: Int32Array): void {
  let aLow = 0x70736575
  let aHigh = 0x736f6d65
  let bLow = 0x6e646f6d
  let bHigh = 0x646f7261
  let cLow = 0x6e657261
  let cHigh = 0x6c796765
  let dLow = 0x79746573
  let dHigh = 0x74656462
  const lastBlock = length >>> 3
  // One round for each block, then three that take in nothing. It is unrolled by hand to stay in 32-bit registers.
  for (let block = 0; block <= lastBlock + 3; block++) {
    const low = block <= lastBlock ? words[2 * block] : 0
    const high = block <= lastBlock ? words[2 * block + 1] | (block === lastBlock ? length << 24 : 0) : 0
    if (block === lastBlock + 1) cLow ^= 0xff
    dLow ^= low
    dHigh ^= high

    aHigh = (aHigh + bHigh + carry(aLow, bLow)) | 0
    aLow = (aLow + bLow) | 0
    let spare = bLow
    bLow = ((bLow << 13) | (bHigh >>> 19)) ^ aLow
    bHigh = ((bHigh << 13) | (spare >>> 19)) ^ aHigh
    spare = aLow
    aLow = aHigh
    aHigh = spare

    cHigh = (cHigh + dHigh + carry(cLow, dLow)) | 0
    cLow = (cLow + dLow) | 0
    spare = dLow
    dLow = ((dLow << 16) | (dHigh >>> 16)) ^ cLow
    dHigh = ((dHigh << 16) | (spare >>> 16)) ^ cHigh

    aHigh = (aHigh + dHigh + carry(aLow, dLow)) | 0
    aLow = (aLow + dLow) | 0
    spare = dLow
    dLow = ((dLow << 21) | (dHigh >>> 11)) ^ aLow
    dHigh = ((dHigh << 21) | (spare >>> 11)) ^ aHigh

    cHigh = (cHigh + bHigh + carry(cLow, bLow)) | 0
    cLow = (cLow + bLow) | 0
    spare = bLow
    bLow = ((bLow << 17) | (bHigh >>> 15)) ^ cLow
    bHigh = ((bHigh << 17) | (spare >>> 15)) ^ cHigh
    spare = cLow
    cLow = cHigh
    cHigh = spare

    aLow ^= low
    aHigh ^= high
  }
  result[0] = aLow ^ bLow ^ cLow ^ dLow
  result[1] = aHigh ^ bHigh ^ cHigh ^ dHigh
}

function carry(a: number, b: number): number {
  return ((a & b) | ((a | b) & ~(a + b))) >>> 31
}
