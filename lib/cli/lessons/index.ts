import { parseArgs } from 'node:util'
import { UsageError } from '../usage'
import { type LessonStep, listLessons, runLesson } from './lesson-file'

const MAX_COLUMNS = 100

/** Lists the lessons, or runs one and prints its text and code around its output. */
export function runLessons(args: string[]): number {
  const [chosen, ...others] = parseArgs({ args, allowPositionals: true }).positionals
  const lessons = listLessons()
  if (chosen === undefined) {
    console.log(
      [...lessons.map(({ number, title }) => `${number}  ${title}`), '', 'Run one: flintframe lesson 1'].join('\n'),
    )
    return 0
  }
  if (others.length > 0) throw new UsageError('it runs one lesson at a time.')
  const lesson = lessons.find(({ number, name }) => chosen === String(number) || chosen === name)
  if (!lesson) throw new UsageError(`there is no lesson ${chosen}. They run from 1 to ${lessons.length}.`)
  const steps = runLesson(lesson).map(stepText)
  console.log(`${steps.join('\n\n')}\n\nTo experiment, copy ${lesson.path} and run it with node.`)
  return 0
}

function stepText({ title, before, code, output, after }: LessonStep, index: number): string {
  const heading = `${title}\n${(index === 0 ? '=' : '-').repeat(title.length)}`
  const parts = [heading, plain(before), code.replace(/^/gm, '  | '), output.replace(/^(?=.)/gm, '  '), plain(after)]
  return parts.filter(Boolean).join('\n\n')
}

/** Markdown without its links and bold type, wrapped to the terminal. */
function plain(markdown: string): string {
  const width = Math.min(process.stdout.columns || MAX_COLUMNS, MAX_COLUMNS) - 1
  return markdown
    .split('\n\n')
    .map((paragraph) =>
      paragraph
        .replaceAll('\n', ' ')
        .replace(/\[([^\]]*)\]\([^)]*\)|\*\*/g, '$1')
        .replace(new RegExp(`(.{1,${width}})(?: |$)`, 'g'), '$1\n')
        .trimEnd(),
    )
    .join('\n\n')
}
