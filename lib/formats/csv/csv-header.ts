/** A schema is applied by position, whatever the header says. */
import { excerpt } from '../../data/errors/excerpt'
import type { Field } from '../../data/types/data-types'
import type { FormatOptions } from '../../records/format-options'
import { nameKeyOf } from '../column-names'
import { failedRead } from '../../storage/read-errors'
import type { Header } from './csv-records'

/** A way in which the options misread a file. `text` follows the file's path. */
export interface FileProblem {
  readonly cause: string
  readonly text: string
}

/** `Order Date` is taken for `order_date`. */
export function looseName(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, '')
}

/** Other names are no problem, since a schema may rename. One of the schema's own in another place is. */
export function headerOrderProblem(
  header: Header['fields'],
  schema: readonly Field[],
  options: FormatOptions,
): FileProblem | undefined {
  if (options.text('enforceSchema') !== undefined) return undefined
  const found = header.map((name) => looseName(name ?? ''))
  const positions = new Map(found.map((name, i) => [name, i]))
  const wanted = schema.map(({ name }) => looseName(name))
  const moved = wanted.findIndex((name, i) => name !== '' && name !== found[i] && positions.has(name))
  if (moved < 0) return undefined
  const { name } = schema[moved]
  const places = `${name} is column ${positions.get(wanted[moved])! + 1} of the file and ${moved + 1} of the schema`
  const advice = "Read it with a schema in the header's order; { enforceSchema: false } makes this an error"
  return {
    cause: 'header order',
    text: `has its header in another order than the schema, and columns are read by position: ${places}. ${advice}`,
  }
}

/** Compares the header with the schema: all of it, or only at `positions`. */
export function checkHeader(
  { fields }: Header,
  schema: readonly Field[],
  positions: readonly number[] | undefined,
  path: string,
  options: FormatOptions,
): void {
  const key = nameKeyOf(options.settings)
  const wrong = (positions ?? [...Array(Math.max(fields.length, schema.length)).keys()]).find(
    (i) => i >= schema.length || i >= fields.length || key(fields[i] ?? '') !== key(schema[i].name),
  )
  if (wrong === undefined) return
  const [found, expected] = [fields[wrong], schema[wrong]?.name].map((name) => (name ? excerpt(name) : 'nothing'))
  throw failedRead(
    'NO_HINT',
    path,
    `its header has ${found} as column ${wrong + 1}, where the schema has ${expected} (enforceSchema is false).`,
  )
}
