/** Runs the kernels of Snappy and LZ4, which differ only in how they spell literals and copies. */
import { SLACK, Workspace, workspaces } from './workspace'

interface Encoder {
  encode(input: number, inputEnd: number, output: number): number
}

interface Decoder {
  /** Gives the end of the output, or 0 if the input is not valid. */
  decode(input: number, inputEnd: number, output: number, outputEnd: number): number
}

/** Above the tables of find-matches.wat. */
const START = 1 << 16

/** The result starts with `prefix`. */
export function encoderOf(module: string): (bytes: Uint8Array, prefix?: Uint8Array) => Uint8Array {
  const spaceOf = workspaces((size) => new Workspace<Encoder>(['storage/codecs/find-matches', module], size))
  return (bytes, prefix = new Uint8Array()) => {
    const output = START + bytes.length + SLACK
    // At worst a literal's header costs two bytes in sixty.
    const space = spaceOf(output + bytes.length + (bytes.length >>> 3) + SLACK)
    space.bytes.set(bytes, START)
    space.bytes.set(prefix, output)
    return space.copy(output, space.wasm.encode(START, START + bytes.length, output + prefix.length))
  }
}

export function decoderOf(module: string): (bytes: Uint8Array, limit: number) => Uint8Array {
  const spaceOf = workspaces((size) => new Workspace<Decoder>([module], size))
  return (bytes, limit) => {
    const output = bytes.length + SLACK
    const space = spaceOf(output + limit + SLACK)
    space.bytes.set(bytes)
    const end = space.wasm.decode(0, bytes.length, output, output + limit)
    if (end === 0) throw new Error('a literal or a copy is out of bounds')
    return space.copy(output, end)
  }
}
