import { REPR } from '../../data/js/printable'
import { repr } from '../../data/js/repr'
import { host } from '../../host/index'
import { glob, joinPath } from './files'

const { basename, dirname, extname, resolve } = host.paths

export const isDirectory = (path: unknown): boolean => host.files.info(String(path))?.kind === 'folder'
export const isFile = (path: unknown): boolean => host.files.info(String(path))?.kind === 'file'

/** `os.path.splitext`. */
export function splitext(path: string): [string, string] {
  return [path.slice(0, path.length - extname(path).length), extname(path)]
}

/** `pathlib.Path`. */
export class Path {
  readonly text: string

  constructor(...parts: unknown[]) {
    const joined = joinPath('', ...parts.map(String))
    const steps = joined.split('/').filter((step) => step !== '' && step !== '.')
    this.text = (joined.startsWith('/') ? '/' : '') + steps.join('/') || '.'
  }

  get name(): string {
    return basename(this.text)
  }

  get stem(): string {
    return splitext(this.name)[0]
  }

  get suffix(): string {
    return extname(this.text)
  }

  get parent(): Path {
    return new Path(dirname(this.text))
  }

  joinpath(...parts: unknown[]): Path {
    return new Path(this, ...parts)
  }

  resolve(): Path {
    return new Path(resolve(this.text))
  }

  exists(): boolean {
    return host.files.exists(this.text)
  }

  is_dir(): boolean {
    return isDirectory(this)
  }

  is_file(): boolean {
    return isFile(this)
  }

  mkdir({ parents = false, exist_ok = false } = {}): void {
    if (exist_ok && this.is_dir()) return
    if (parents && !this.exists()) host.files.makeFolder(this.text)
    else host.files.makeNewFolder(this.text)
  }

  iterdir(): Path[] {
    return host.files.list(this.text).map((name) => this.joinpath(name))
  }

  glob(pattern: string): Path[] {
    return glob(joinPath(this.text, pattern)).map((path) => new Path(path))
  }

  read_text(): string {
    return host.files.read(this.text).toString()
  }

  write_text(text: string): void {
    host.files.write(this.text, text)
  }

  equals(other: unknown): boolean {
    return other instanceof Path && other.text === this.text
  }

  as_posix(): string {
    return this.text
  }

  toString(): string {
    return this.text
  }

  [REPR](): string {
    return `PosixPath(${repr(this.text)})`
  }
}
