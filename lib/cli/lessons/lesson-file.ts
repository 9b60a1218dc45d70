/** A lesson is a program whose unindented comments are its text, and whose `step('Title')` lines divide it. */
import { execFileSync } from 'node:child_process'
import { readFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'

export interface Lesson {
  readonly number: number
  /** `1-input-and-shuffle`. */
  readonly name: string
  readonly path: string
  readonly title: string
}

/** The texts are Markdown. The first step is the introduction and the set-up. */
export interface LessonStep {
  readonly title: string
  readonly before: string
  readonly code: string
  readonly output: string
  readonly after: string
}

const FOLDER = join(__dirname, '../../../examples')

export function listLessons(): Lesson[] {
  const matches = readdirSync(FOLDER).flatMap((file) => {
    const [, name, number] = /^lesson-((\d+)-.*)\.mjs$/.exec(file) ?? []
    if (name === undefined) return []
    const path = join(FOLDER, file)
    return [{ number: Number(number), name, path, title: proseOf(readFileSync(path, 'utf8').split(/\r?\n/, 1)) }]
  })
  return matches.sort((a, b) => a.number - b.number)
}

/** Runs the lesson in a process of its own, on this machine even where a cluster is the default. */
export function runLesson({ path, title }: Lesson): LessonStep[] {
  const env = { ...process.env, SPARK_REMOTE: '', FORCE_COLOR: undefined }
  const printed = execFileSync(process.execPath, [path], {
    encoding: 'utf8',
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  const outputs = printed.split(/^\n## .*\n/m)
  const source = readFileSync(path, 'utf8')
    .replaceAll('\r\n', '\n')
    .replace(/^.*\n/, '')
    .replace(/^const step = .*\n/m, '')
  const parts = [title, ...source.split(/^step\((.*)\)$/m)]
  return outputs.map((output, i) => {
    const lines = parts[2 * i + 1].trim().split('\n')
    const [first, last] = [lines.findIndex(isCode), lines.findLastIndex(isCode) + 1]
    return {
      title: i === 0 ? title : parts[2 * i].slice(1, -1),
      before: proseOf(lines.slice(0, first)),
      code: lines.slice(first, last).join('\n'),
      output: output.trimEnd(),
      after: proseOf(lines.slice(last)),
    }
  })
}

function isCode(line: string): boolean {
  return !line.startsWith('//')
}

function proseOf(comments: readonly string[]): string {
  return comments
    .map((line) => line.slice('// '.length))
    .join('\n')
    .trim()
}
