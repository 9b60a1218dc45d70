// Replays Spark's own SQL test suite, and compares with the known differences in test/sql-suite.
//   npm run test:sql-suite                                     fails if a list is out of date
//   node scripts/sql-suite/index.mjs [FILTER…]                 the same for some files, without a build
//     --show            prints every difference, not only the new ones; --class=wrong-rows,accepted narrows that
//     --update          rewrites the lists
//     --summary         counts the lists by file and by cause, and runs nothing
//     --write           states the lists' figures in docs/compatibility.md, and runs nothing
// A filter is a regular expression, matched against names such as `subquery/in-subquery/in-basic`.
import { readFileSync, writeFileSync } from 'node:fs'
import { parseArgs } from 'node:util'
import { causeOf, readKnown, writeKnown } from './known-differences.mjs'
import { CLASSES, outputOf, Replay } from './replay.mjs'
import { fetchSuite, readSuiteFile, suiteFileNames } from './suite-files.mjs'

const flag = { type: 'boolean' }
const { values: options, positionals: filters } = parseArgs({
  allowPositionals: true,
  options: {
    show: flag,
    update: flag,
    summary: flag,
    write: flag,
    class: { type: 'string' },
    lines: { type: 'string' },
  },
})
const shownClasses = options.class?.split(',') ?? CLASSES
const shownLines = Number(options.lines ?? 30)

function clipped(text) {
  const lines = text.split('\n')
  const more = lines.length > shownLines ? [`… ${lines.length} lines in all (--lines=N shows more)`] : []
  return [...lines.slice(0, shownLines), ...more].join('\n    ')
}

function print(name, difference) {
  const { statement, actual, kind, settings } = difference
  const { expected } = statement
  const errorText = ({ message }) => message.replace(/,\s*"queryContext"[^]*/, '').replace(/\s*\n\s*/g, ' ')
  console.log(`== ${name} ${statement.ordinal} ${kind} ${causeOf(difference)}`.trimEnd())
  if (settings.length > 0) console.log(`-- ${settings.map((pair) => pair.join('=')).join(' ')}`)
  console.log(statement.sql)
  console.log(
    `  Spark: ${expected.error ? errorText(expected.error) : clipped(`${expected.schema}\n${expected.output}`)}`,
  )
  console.log(`  here:  ${clipped(actual.error?.message ?? `${actual.schema}\n${outputOf(statement, actual)}`)}\n`)
}

function tally(items) {
  const counts = new Map()
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1)
  return [...counts].sort((a, b) => b[1] - a[1]).map(([item, count]) => `${count} ${item}`)
}

function scoreOf(files, kinds) {
  const total = files.reduce((sum, { statements }) => sum + statements.length, 0)
  const agreeing = total - kinds.length
  const share = (Math.floor((1000 * agreeing) / total) / 10).toFixed(1)
  return `${agreeing} of ${total} statements in ${files.length} files agree (${share}%)`
}

function printScore(files, kinds) {
  console.log(`${scoreOf(files, kinds)}. ${tally(kinds).join(', ')}`)
}

function writeFigures(files) {
  const page = new URL('../../docs/compatibility.md', import.meta.url)
  const kinds = files.flatMap(({ name }) => [...readKnown(name).values()].map(({ kind }) => kind))
  const rest = tally(kinds).map((text) => text.replace(/ (.*)/, ' `$1`'))
  const figures = `**${scoreOf(files, kinds)}.**\nThe rest: ${rest.join(', ')}.`
  writeFileSync(
    page,
    readFileSync(page, 'utf8').replace(/(?<=<!-- sql-suite -->\n)[^]*?(?=<!-- end sql-suite)/, `${figures}\n`),
  )
}

function summarize(files) {
  const lists = files.map(({ name }) => ({ name, known: [...readKnown(name).values()] }))
  for (const { name, known } of lists.toSorted((a, b) => b.known.length - a.known.length))
    if (known.length > 0) console.log(`${known.length} ${name}: ${tally(known.map(({ kind }) => kind)).join(', ')}`)
  const all = lists.flatMap(({ known }) => known)
  const causes = all.map(({ kind, cause, note }) => `${kind} ${note ?? cause.replace(/ ?\(after .*/, '')}`)
  console.log(`\n${tally(causes).join('\n')}\n`)
  printScore(
    files,
    all.map(({ kind }) => kind),
  )
}

async function replayAll(files) {
  const replay = new Replay()
  const kinds = []
  const outdated = []
  try {
    for (const file of files) {
      const known = readKnown(file.name)
      const differences = await replay.differencesOf(file)
      const fresh = differences.filter(({ statement, kind }) => known.get(statement.ordinal)?.kind !== kind)
      const mended = [...known.keys()].filter((ordinal) => !differences.some((d) => d.statement.ordinal === ordinal))
      for (const difference of options.show ? differences : fresh)
        if (shownClasses.includes(difference.kind)) print(file.name, difference)
      if (fresh.length + mended.length > 0) outdated.push(`${file.name}: ${fresh.length} new, ${mended.length} mended`)
      if (options.update) writeKnown(file.name, differences)
      kinds.push(...differences.map(({ kind }) => kind))
    }
  } finally {
    replay.close()
  }
  for (const line of outdated) console.log(line)
  if (replay.ignoredSettings.size > 0) console.log(`Run without the refused ${[...replay.ignoredSettings].join(', ')}`)
  printScore(files, kinds)
  if (outdated.length === 0 || options.update) return
  console.log('The lists in test/sql-suite are out of date. Mend what is new, and then run again with --update.')
  process.exitCode = 1
}

fetchSuite()
const names = suiteFileNames().filter((name) => filters.length === 0 || filters.some((filter) => name.match(filter)))
if (names.length === 0) throw new Error(`No file of the suite matches ${filters.join(' or ')}.`)
if (options.write) writeFigures(suiteFileNames().map(readSuiteFile))
else if (options.summary) summarize(names.map(readSuiteFile))
else await replayAll(names.map(readSuiteFile))
