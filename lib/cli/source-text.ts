import { readFileSync } from 'node:fs'
import type { Problem } from '../port/index'

export const STANDARD_INPUT = '-'

export function readSource(path: string): string {
  try {
    return readFileSync(path === STANDARD_INPUT ? 0 : path, 'utf8')
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException
    throw new Error(`${path} cannot be read: ${code === 'ENOENT' ? 'there is no such file' : message}.`, { cause })
  }
}

export function placeText(path: string, line: number): string {
  return `${path === STANDARD_INPUT ? '<stdin>' : path}:${line}`
}

export function reportProblems(path: string, problems: readonly Problem[]): void {
  for (const { line, message } of problems) console.error(`${placeText(path, line)}: not ported: ${message}`)
}
