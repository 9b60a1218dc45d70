/**
 * Translation builds text with marks in it: where lines may break, what only TypeScript needs, what is imported and
 * what went wrong. Text that is thrown away thus takes its imports and problems with it. The marks are noncharacters,
 * which `quote` and `plainText` keep out of everything that comes from the user.
 */
export const OPEN = '\uFDD0'
export const CLOSE = '\uFDD1'
/** Nothing, or a new line one level in. */
export const SOFT = '\uFDD2'
/** A space, or a new line one level in. */
export const LINE = '\uFDD3'
/** Nothing, or a comma and a new line at the group's own level. */
export const END = '\uFDD4'
/** As `END`, with a space for nothing. */
export const SPACED_END = '\uFDD5'
/** A line break inside a template literal, which takes no indentation. */
export const RAW_NEWLINE = '\uFDD6'

export const TYPE_ONLY = /\uFDD7[^\uFDD7\uFDD8]*\uFDD8/g
export const TYPE_BRACKETS = /[\uFDD7\uFDD8]/g
export const IMPORT = /\uFDD9([^\uFDDA]*)\uFDDA/g
export const PROBLEM = /\uFDDB([^\uFDDC]*)\uFDDC/g
export const SOURCE_LINE = /\uFDDD(\d+)\uFDDE/g
export const ANY_MARK = /[\uFDD0-\uFDEF]/g

export interface Import {
  readonly module: string
  /** `*` for the whole module. */
  readonly name: string
  readonly local: string
  readonly isType: boolean
}

export function imported(module: string, name: string, { local = name, isType = false } = {}): string {
  return `\uFDD9${[module, name, local, isType].join(' ')}\uFDDA`
}

export function readImport(body: string): Import {
  const [module, name, local, isType] = body.split(' ')
  return { module, name, local, isType: isType === 'true' }
}

/** A member of `flintframe/python`. */
export function runtime(name: string): string {
  return `${imported('flintframe/python', '*', { local: 'py' })}.${name}`
}

export function typeOnly(text: string): string {
  return `\uFDD7${text}\uFDD8`
}

export function problemMark(line: number, message: string): string {
  return `\uFDDB${line} ${plainText(message)}\uFDDC`
}

export function sourceLine(line: number): string {
  return `\uFDDD${line}\uFDDE`
}

/** Text that is safe on one line of a comment. */
export function plainText(text: string): string {
  return text.replace(ANY_MARK, '\uFFFD').replace(/[\n\r\u2028\u2029]/g, ' ')
}
