import type { SequentialFile } from '../../host/files'
import { Bytes, errorCode, host, lazy } from '../../host/index'
import { FileNotFoundError, OSError } from './errors'
import type { Value } from './value'

const picomatch = lazy<typeof import('picomatch')>(() => require('picomatch'))
const { basename, dirname, join } = host.paths

/** What `open` gives. A file that is read is read whole. */
export class File implements Iterable<Value> {
  readonly #file: SequentialFile
  readonly #isBinary: boolean
  /** What is still to be read, a character to a byte if the file is binary. */
  #rest: string | undefined

  constructor(
    readonly name: string,
    mode: string,
  ) {
    this.#isBinary = mode.includes('b')
    try {
      this.#file = host.files.openSequential(name, mode.replace(/[bt]/, '').replace('x', 'wx'))
    } catch (error) {
      throw errorCode(error) === 'ENOENT'
        ? new FileNotFoundError(`[Errno 2] No such file or directory: '${name}'`)
        : new OSError((error as Error).message)
    }
  }

  write(data: string | Uint8Array): number {
    this.#file.write(data)
    return data.length
  }

  writelines(lines: Iterable<string>): void {
    for (const line of lines) this.write(line)
  }

  read(): Value {
    return this.#take(() => Infinity)
  }

  readline(): Value {
    return this.#take((rest) => rest.indexOf('\n') + 1 || Infinity)
  }

  readlines(): Value[] {
    return [...this]
  }

  /** Nothing is buffered, so there is nothing to do. */
  flush(): void {}

  close(): void {
    this.#file.close()
  }

  *[Symbol.iterator](): Iterator<Value> {
    for (let line = this.readline(); line.length > 0; line = this.readline()) yield line
  }

  #take(lengthOf: (rest: string) => number): string | Uint8Array {
    this.#rest ??= this.#isBinary
      ? this.#file.readRest().toString('latin1')
      : this.#file.readRest().toString().replace(/\r\n?/g, '\n')
    const taken = this.#rest.slice(0, lengthOf(this.#rest))
    this.#rest = this.#rest.slice(taken.length)
    return this.#isBinary ? Bytes.from(taken, 'latin1') : taken
  }
}

export function open(path: string, mode = 'r'): File {
  return new File(path, mode)
}

export function mkdtemp(prefix = 'tmp'): string {
  return host.files.makeUniqueFolder(join(host.system.temporaryFolder(), prefix))
}

/** `os.path.join`, which leaves a URL's slashes alone and starts again at an absolute part. */
export function joinPath(...parts: string[]): string {
  return parts.reduce((path, part) =>
    part.startsWith('/') || path === '' ? part : `${path.replace(/\/$/, '')}/${part}`,
  )
}

export function glob(pattern: string): string[] {
  if (!/[*?[]/.test(pattern)) return host.files.exists(pattern) ? [pattern] : []
  const matches = picomatch()(basename(pattern), { nobrace: true, noextglob: true })
  return glob(dirname(pattern)).flatMap((folder) =>
    host.files
      .list(folder)
      .filter((name) => matches(name))
      .map((name) => (pattern.includes('/') ? joinPath(folder, name) : name)),
  )
}

/** `fileinput.input`: the lines of several files. With `decompresses`, those that end in `.gz` are unzipped. */
export function linesOf(paths: string | readonly string[], decompresses = false): string[] {
  return [paths].flat().flatMap((path) => {
    const bytes = host.files.read(path)
    return String(decompresses && path.endsWith('.gz') ? host.compression.gunzip(bytes) : bytes).match(/.*\n|.+/g) ?? []
  })
}

class Environment extends Map<string, string> {
  override set(name: string, value: string): this {
    host.system.env[name] = value
    return super.set(name, value)
  }

  override delete(name: string): boolean {
    delete host.system.env[name]
    return super.delete(name)
  }
}

/** `os.environ`. */
export function environ(): Map<string, string> {
  return new Environment(Object.entries(host.system.env as Record<string, string>))
}

export function sleep(seconds: number): void {
  host.threads.sleep(seconds * 1000)
}
