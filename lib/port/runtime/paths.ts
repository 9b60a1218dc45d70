import { existsSync, mkdirSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs'
import { basename, dirname, extname, resolve } from 'node:path'
import { REPR } from '../../data/js/printable'
import { repr } from '../../data/js/repr'
import { glob, joinPath } from './files'

export const isDirectory = (path: unknown): boolean =>
  statSync(String(path), { throwIfNoEntry: false })?.isDirectory() ?? false
export const isFile = (path: unknown): boolean => statSync(String(path), { throwIfNoEntry: false })?.isFile() ?? false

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
    return existsSync(this.text)
  }

  is_dir(): boolean {
    return isDirectory(this)
  }

  is_file(): boolean {
    return isFile(this)
  }

  mkdir({ parents = false, exist_ok = false } = {}): void {
    if (!exist_ok || !this.is_dir()) mkdirSync(this.text, { recursive: parents && !this.exists() })
  }

  iterdir(): Path[] {
    return readdirSync(this.text).map((name) => this.joinpath(name))
  }

  glob(pattern: string): Path[] {
    return glob(joinPath(this.text, pattern)).map((path) => new Path(path))
  }

  read_text(): string {
    return readFileSync(this.text, 'utf8')
  }

  write_text(text: string): void {
    writeFileSync(this.text, text)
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
