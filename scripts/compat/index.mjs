// Scores flintframe on Spark's own examples: the SQL of every function, and PySpark's docstrings.
//   npm run compat                the scores
//   npm run compat -- --write     the same, and rewrites the figures and the misses in docs/compatibility.md
import { readFileSync, writeFileSync } from 'node:fs'
import { parseArgs } from 'node:util'
import { reasonOf, scoreDocstrings } from './docstrings.mjs'
import { exampleSummary, scoreFunctions } from './functions.mjs'

const PAGE = new URL('../../docs/compatibility.md', import.meta.url)

/** Misses are grouped under the first of these that their reason matches. */
const CAUSES = [
  [/stream|Watermark|GroupState/i, 'Streaming'],
  [/pandas|pyarrow|arrow_ud|UDFType|MLlib/i, 'pandas, pyarrow, MLlib'],
  [/Hadoop/, 'Hadoop'],
  [/Java method|JVM|udtf|threading/, 'The JVM or the Python runtime'],
  [/^not ported|NOT_IMPLEMENTED|UNRESOLVED_ROUTINE/, 'Not built'],
  [/PATH_NOT_FOUND.*test_support/, "Reads a file of Spark's source tree"],
  [/^our wording/, 'An error in our own words'],
  [/./, 'Another result'],
]

const listed = (names) => names.map((name) => `\`${name.replace('|', '\\|')}\``).join(', ')
const scoreOf = (results) => `${results.filter(({ passes }) => passes).length} of ${results.length}`

function docstringSection(results) {
  const owners = [...new Set(results.map(({ name }) => name.split('.')[0]))]
  const ownerRows = owners.map(
    (owner) => `| \`${owner}\` | ${scoreOf(results.filter(({ name }) => name.startsWith(`${owner}.`)))} |`,
  )
  const causeOf = (miss) => CAUSES.find(([pattern]) => pattern.test(reasonOf(miss)))[1]
  const misses = results.filter(({ passes }) => !passes)
  const causeRows = CAUSES.flatMap(([, cause]) => {
    const names = misses.filter((miss) => causeOf(miss) === cause).map(({ name }) => name.replace(/^functions\./, ''))
    return names.length > 0 ? [`| ${cause} | ${names.length} | ${listed(names)} |`] : []
  })
  const skipped = results.filter(({ isSkipped }) => isSkipped).length
  return [
    `**${scoreOf(results)} docstrings pass whole.** In ${skipped} of those, PySpark marks every example to be skipped.`,
    ['| Docstrings of | Pass |', '|---|---|', ...ownerRows].join('\n'),
    ['| Why they miss | Count | Docstrings |', '|---|---|---|', ...causeRows].join('\n'),
  ].join('\n\n')
}

function functionSummary({ examples, misses, functions, missedFunctions }) {
  return `${functions - missedFunctions.length} of ${functions} functions pass. ${exampleSummary({ examples, misses })}`
}

function rewrite(sections) {
  const page = readFileSync(PAGE, 'utf8')
  writeFileSync(
    PAGE,
    page.replace(
      /(<!-- (\w+) -->\n)[^]*?(<!-- end -->)/g,
      (_, start, name, end) => `${start}${sections[name]}\n${end}`,
    ),
  )
}

const { values } = parseArgs({ options: { write: { type: 'boolean' } } })
const functions = scoreFunctions()
console.log(functionSummary(functions))
const docstrings = scoreDocstrings()
console.log(`${scoreOf(docstrings)} docstrings pass`)
if (values.write) {
  rewrite({
    functions: `**${functionSummary(functions)}.**\n\nThese miss: ${listed(functions.missedFunctions)}.`,
    docstrings: docstringSection(docstrings),
  })
}
