/** Paths of the local disk. Each member does what `node:path` does by that name. */
export interface Paths {
  readonly sep: string
  join(...parts: string[]): string
  resolve(...parts: string[]): string
  relative(from: string, to: string): string
  isAbsolute(path: string): boolean
  dirname(path: string): string
  basename(path: string, suffix?: string): string
  extname(path: string): string
  parse(path: string): { readonly root: string }
}
