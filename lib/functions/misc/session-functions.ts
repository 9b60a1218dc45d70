import type { Settings } from '../../conf/setting'
import { notImplemented } from '../../data/errors/exceptions'
import { quoteIfNeeded, simpleString, STRING } from '../../data/types/data-types'
import { host } from '../../host/index'
import { literal } from '../../plan/expression'
import { shownAs } from '../call-shapes'
import { defineRewrite, type RewriteFunction } from '../definition'

const CATALOG = 'spark_catalog'
/** Spark's version, then its git revision, which here is all zeros. */
const VERSION = `4.3.0 ${'0'.repeat(40)}`

/** The catalog puts this into the settings under which a query is analyzed. */
function currentDatabaseOf(settings: Settings): string {
  return settings['flintframe.query.currentDatabase'] ?? 'default'
}

function currentUserName(): string {
  try {
    return host.system.env.SPARK_USER ?? host.system.userName()
  } catch {
    // A container may run under an id that has no account.
    return host.system.env.USER ?? 'unknown'
  }
}

function fact(
  name: string,
  doc: string,
  examples: Record<string, string>,
  value: (settings: Settings) => string,
): RewriteFunction {
  return defineRewrite({
    name,
    doc,
    examples,
    params: '',
    args: [],
    rewrite: ({ settings }) => literal(value(settings), STRING),
  })
}

export const currentCatalog = fact(
  'current_catalog',
  'The name of the catalog.',
  { 'current_catalog()': CATALOG },
  () => CATALOG,
)

export const currentSchema: RewriteFunction = {
  ...fact(
    'current_schema',
    'The database in which tables are looked up.',
    { 'current_schema()': 'default' },
    currentDatabaseOf,
  ),
  aliases: ['current_database'],
  display: shownAs('current_schema'),
}

export const currentPath = fact(
  'current_path',
  'The schemas in which a name is looked up, in order.',
  { 'current_path()': 'system.builtin,system.session,spark_catalog.default' },
  (settings) =>
    settings['flintframe.query.path'] ??
    `system.builtin,system.session,${CATALOG}.${quoteIfNeeded(currentDatabaseOf(settings))}`,
)

export const currentUser: RewriteFunction = {
  ...fact(
    'current_user',
    'The user who runs the program, or `SPARK_USER` if it is set.',
    { 'length(current_user()) > 0': 'true' },
    currentUserName,
  ),
  aliases: ['user', 'session_user'],
}

export const version = fact(
  'version',
  'The version of Spark that flintframe follows, and a revision of zeros.',
  { 'substring(version(), 1, 5)': '4.3.0' },
  () => VERSION,
)

export const typeOf = defineRewrite({
  name: 'typeof',
  doc: "The name of the value's type.",
  examples: { 'typeof(1.50)': 'decimal(3,2)' },
  params: 'col',
  args: ['any'],
  rewrite: ({ args }) => literal(simpleString(args[0].type), STRING),
})

export const reflect = defineRewrite({
  name: 'reflect',
  aliases: ['java_method', 'try_reflect'],
  doc: 'Refused: it calls a Java method, and there is no JVM. Use `udf`.',
  examples: {},
  params: '...cols',
  args: ['any'],
  rewrite({ name }) {
    throw notImplemented(`The function ${name}`, 'It calls a Java method; write a JavaScript udf instead.')
  },
})
