// Seeded input for the codecs.

/** Gives integers below its argument. */
function randomOf(seed) {
  let state = Math.imul(seed, 0x9e3779b1) | 1
  return (limit) => {
    state ^= state << 13
    state ^= state >>> 17
    state ^= state << 5
    return Math.floor(((state >>> 0) / 2 ** 32) * limit)
  }
}

export function noise(seed, length) {
  const below = randomOf(seed)
  return Buffer.alloc(length).map(() => below(256))
}

/** Literals and copies. The seed also chooses how long they run, how far they reach, and how skewed the bytes are. */
export function compressible(seed, length) {
  const below = randomOf(seed)
  const bytes = Buffer.alloc(length)
  for (let at = 0; at < length;) {
    const end = Math.min(length, at + 1 + below(2 ** (8 + below(12))))
    const [literals, copies, reach] = [2 ** below(12), 2 ** below(12), 2 ** below(22)]
    const [alphabet, skew, lowest] = [1 + below(2 ** (1 + below(8))), below(4), below(2) * below(256)]
    const distances = [1, 2, 3].map(() => 1 + below(reach))
    while (at < end) {
      for (let left = below(literals + 1); left > 0 && at < end; left--) {
        let byte = below(alphabet)
        for (let i = 0; i < skew; i++) byte = below(byte + 1)
        bytes[at++] = lowest + byte
      }
      const distance = Math.min(at, distances[below(6)] ?? 1 + below(reach))
      for (let left = 3 + below(copies); left > 0 && at < end; left--) bytes[at] = bytes[at++ - distance]
    }
  }
  return bytes
}
