// The lists under test/sql-suite, one for each suite file: `ORDINAL CLASS CAUSE`, and then perhaps ` # a note`.
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { fileURLToPath } from 'node:url'

const pathOf = (name) => fileURLToPath(new URL(`../../test/sql-suite/${name}.txt`, import.meta.url))

export function readKnown(name) {
  const lines = existsSync(pathOf(name)) ? readFileSync(pathOf(name), 'utf8').split('\n').filter(Boolean) : []
  return new Map(
    lines.map((line) => {
      const [, ordinal, kind, cause, note] = /^(\d+) (\S+) ?(.*?)(?: ?# (.*))?$/.exec(line)
      return [Number(ordinal), { kind, cause, note }]
    }),
  )
}

/** A note is kept for as long as its statement differs in the same class. */
export function writeKnown(name, differences) {
  const path = pathOf(name)
  const known = readKnown(name)
  if (differences.length === 0) return rmSync(path, { force: true })
  const lines = differences.map((difference) => {
    const { statement, kind } = difference
    const before = known.get(statement.ordinal)
    const note = before?.kind === kind && before.note && `# ${before.note}`
    return `${[statement.ordinal, kind, causeOf(difference), note].filter(Boolean).join(' ')}\n`
  })
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, lines.join(''))
}

/** Only conditions and ordinals: a message may quote the suite's text. */
export function causeOf({ statement: { expected }, actual, under, after }) {
  if (under) return `under the setting ${under}`
  const named = (error) => error.condition ?? error.name
  return [
    actual.error && named(actual.error),
    expected.error && `where Spark gives ${named(expected.error)}`,
    after && `(after ${after} differed)`,
  ]
    .filter(Boolean)
    .join(' ')
}
