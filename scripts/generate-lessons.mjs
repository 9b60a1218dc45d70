// Writes each lesson's page in docs/lessons from its program in examples, and from what that prints.
import { writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { listLessons, runLesson } from '../dist/cli/lessons/lesson-file.js'

const fenced = (language, text) => text && `\`\`\`${language}\n${text}\n\`\`\``

export function pageOf(lesson) {
  const file = `examples/lesson-${lesson.name}.mjs`
  const source = `Run it with \`flintframe lesson ${lesson.number}\`. This page is made from [${file}](../../${file}).`
  const parts = runLesson(lesson).flatMap(({ title, before, code, output, after }, i) => [
    i === 0 ? `# Lesson ${lesson.number}. ${title}` : `## ${title}`,
    before,
    i === 0 && source,
    fenced('js', code),
    fenced('text', output),
    after,
  ])
  return `${parts.filter(Boolean).join('\n\n')}\n`
}

export const pageUrl = ({ name }) => new URL(`../docs/lessons/${name}.md`, import.meta.url)

if (process.argv[1] === fileURLToPath(import.meta.url))
  for (const lesson of listLessons()) writeFileSync(pageUrl(lesson), pageOf(lesson))
