/** The Huffman codes with which Zstandard's literals are written (RFC 8878, 4.2.1). */
import { BitWriter, Entry, buildEncoding, distributionOf, writeDistribution } from './fse-encoder'
import { MAX_CODE_BITS, MAX_WEIGHT_LOG } from './zstd-format'

const SYMBOLS = 256
const MAX_PLAIN_WEIGHTS = 128

const leaves = new Int32Array(SYMBOLS)
const sums = new Int32Array(2 * SYMBOLS)
/** First each node's parent, and then its depth. */
const links = new Int32Array(2 * SYMBOLS)
const weights = new Uint8Array(SYMBOLS + 1)
const nextCodes = new Int32Array(MAX_CODE_BITS + 2)
const weightCounts = new Int32Array(MAX_CODE_BITS + 1)
const weightMemory = new ArrayBuffer(1024)
const WEIGHT_TABLE = { words: new Int32Array(weightMemory), halves: new Uint16Array(weightMemory) }
const WEIGHT_STATES = 512

/**
 * Turns the counts of two or more kinds of byte into their codes, each above 8 bits of length, and describes those at
 * `at`. Gives the end of the description, or 0 if the format cannot describe them.
 */
export function writeCodes(table: Int32Array, bytes: Uint8Array, at: number): number {
  let used = 0
  let last = 0
  for (let symbol = 0; symbol < SYMBOLS; symbol++)
    if (table[symbol] > 0) leaves[used++] = (table[symbol] << 8) | (last = symbol)
  leaves.subarray(0, used).sort()
  let total = 0
  for (let i = 0; i < used; i++) total += leaves[i] >> 8
  // Counting the rarest bytes as commoner than they are makes their codes shorter.
  let longest: number
  for (let floor = 1 + (total >> MAX_CODE_BITS); (longest = findDepths(used, floor)) > MAX_CODE_BITS;) floor *= 2

  weights.fill(0)
  weightCounts.fill(0)
  for (let i = 0; i < used; i++) weightCounts[(weights[leaves[i] & 255] = longest + 1 - links[i])]++
  for (let weight = 1; weight <= longest; weight++)
    nextCodes[weight + 1] = (nextCodes[weight] + weightCounts[weight]) >> 1
  for (let symbol = 0; symbol <= last; symbol++) {
    const weight = weights[symbol]
    if (weight > 0) table[symbol] = (nextCodes[weight]++ << 8) | (longest + 1 - weight)
  }
  nextCodes[1] = 0

  // The last weight is implied.
  weightCounts[0] = last + 1 - used
  weightCounts[weights[last]]--
  const end = weightCounts[weights[0]] < last ? writeCodedWeights(last, bytes, at + 1) : Infinity
  const length = end - at - 1
  if (length < Math.min(MAX_PLAIN_WEIGHTS, last / 2)) {
    bytes[at] = length
    return end
  }
  if (last > MAX_PLAIN_WEIGHTS) return 0
  weights[last] = 0
  bytes[at++] = 127 + last
  for (let i = 0; i < last; i += 2) bytes[at++] = (weights[i] << 4) | weights[i + 1]
  return at
}

/** Builds the tree of the sorted leaves from two queues, the leaves and the nodes made so far. Gives the greatest depth. */
function findDepths(count: number, floor: number): number {
  for (let i = 0; i < count; i++) sums[i] = Math.max(floor, leaves[i] >> 8)
  const root = 2 * count - 2
  for (let made = count, leaf = 0, node = count; made <= root; made++) {
    sums[made] = 0
    for (let i = 0; i < 2; i++) {
      const child = leaf < count && (node === made || sums[leaf] <= sums[node]) ? leaf++ : node++
      sums[made] += sums[child]
      links[child] = made
    }
  }
  links[root] = 0
  for (let node = root - 1; node >= 0; node--) links[node] = links[links[node]] + 1
  return links[0]
}

/** Two FSE states take turns, from the last weight to the first. */
function writeCodedWeights(count: number, bytes: Uint8Array, at: number): number {
  const distribution = distributionOf(weightCounts, count, MAX_WEIGHT_LOG)
  buildEncoding(distribution, WEIGHT_TABLE, 0, WEIGHT_STATES)
  const { words, halves } = WEIGHT_TABLE
  const writer = new BitWriter(bytes, writeDistribution(distribution, bytes, at))
  const states = [0, 0]
  for (let i = count - 1; i >= 0; i--) {
    const entry = Entry.WORDS * weights[i]
    const state = states[i & 1]
    if (state === 0) {
      states[i & 1] = words[entry + Entry.START]
    } else {
      const width = (state + words[entry + Entry.WIDTH]) >> 16
      writer.add(state, width)
      states[i & 1] = halves[(words[entry + Entry.NEXT] >> 1) + (state >> width)]
    }
  }
  writer.add(states[1], distribution.log)
  writer.add(states[0], distribution.log)
  writer.add(1, 1)
  return writer.close()
}
