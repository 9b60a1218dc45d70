// Writes docs/settings.md from the declared settings. With --check it writes nothing, and fails if the page is out of date.
import { readFileSync, writeFileSync } from 'node:fs'
import { DECLARED_SETTINGS } from '../dist/conf/settings/index.js'

const PAGE = new URL('../docs/settings.md', import.meta.url)

function rowOf(setting) {
  // A default that is computed depends on the host.
  const isFixed = 'value' in Object.getOwnPropertyDescriptor(setting, 'default') && setting.default
  const meaning = `${setting.doc}${setting.static ? ' Set it on the builder.' : ''}`.replaceAll('|', '\\|')
  return `| \`${setting.key}\` | ${isFixed ? `\`${setting.default}\`` : ''} | ${meaning} |`
}

const text = `# Settings

Give a setting to \`SparkSession.builder.config(key, value)\`, or to \`spark.conf.set\` or SQL's \`SET\`, where it applies from
the next query. A size is bytes, or a number with a unit such as \`128MB\`. A bad value is refused, and so is a
\`spark.sql.*\` key that is not listed here, unless it only tunes a cluster or the JVM. Any other key is stored.

\`npm run generate\` writes this page from the declarations in \`lib/conf/settings\`.

| Key | Default | Meaning |
|---|---|---|
${[...DECLARED_SETTINGS.values()]
  .sort((a, b) => (a.key < b.key ? -1 : 1))
  .map(rowOf)
  .join('\n')}
`

if (!process.argv.includes('--check')) writeFileSync(PAGE, text)
else if (readFileSync(PAGE, 'utf8') !== text) throw new Error('docs/settings.md is out of date: run npm run generate.')
