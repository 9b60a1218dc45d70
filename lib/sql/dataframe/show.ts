import type { Settings } from '../../conf/setting'
import type { StructType } from '../../data/types/data-types'
import { rowsOf, type Batch } from '../../data/vectors/vector'
import { lazy } from '../../host/index'
import { expectBoolean, expectInteger, keywords } from '../facade-arguments'
import { escapeMetaCharacters } from '../types/schema-text'

const castToText = lazy<typeof import('../../semantics/casts/cast-to-text')>(() =>
  require('../../semantics/casts/cast-to-text'),
)

export interface ShowOptions {
  readonly n?: number
  readonly truncate?: boolean | number
  readonly vertical?: boolean
}

export interface ShowLayout {
  readonly rows: number
  /** The most characters in a cell; 0 or less for no limit. */
  readonly truncate: number
  readonly vertical: boolean
}

const MAX_INT = 2 ** 31 - 1
const MIN_WIDTH = 3
const FULL_WIDTH =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe10-\ufe19\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6]/g

export function showLayoutOf(n: unknown, truncate: unknown, vertical: unknown): ShowLayout {
  const given = keywords<ShowOptions>('show', { n, truncate, vertical })
  const width = given.truncate ?? true
  return {
    rows: Math.min(Math.max(expectInteger('n', given.n ?? 20), 0), MAX_INT - 1),
    truncate: typeof width === 'boolean' ? (width ? 20 : 0) : expectInteger('truncate', width),
    vertical: expectBoolean('vertical', given.vertical ?? false),
  }
}

/** Spark's `showString`. The batches hold one row more than is shown, if there are more. */
export function showText(
  schema: StructType,
  batches: readonly Batch[],
  layout: ShowLayout,
  settings: Settings,
): string {
  const { prettyText } = castToText()
  const formats = schema.fields.map(({ type }) => prettyText(type, settings))
  const values = batches.flatMap(rowsOf)
  const header = schema.fields.map(({ name }) => escapeMetaCharacters(name))
  const rows = values
    .slice(0, layout.rows)
    .map((row) => row.map((value, i) => shorten(value === null ? 'NULL' : formats[i](value), layout.truncate)))
  if (layout.vertical && rows.length === 0) return '(0 rows)'
  const body = layout.vertical ? verticalText(header, rows) : tableText(header, rows, layout.truncate > 0)
  if (values.length <= layout.rows) return body
  return `${body}only showing top ${layout.rows} ${layout.rows === 1 ? 'row' : 'rows'}`
}

function shorten(cell: string, limit: number): string {
  const text = escapeMetaCharacters(cell)
  if (limit <= 0 || text.length <= limit) return text
  return limit < 4 ? text.slice(0, limit) : `${text.slice(0, limit - 3)}...`
}

function tableText(header: string[], rows: string[][], alignRight: boolean): string {
  const widths = header.map((name, i) => widest([name, ...rows.map((row) => row[i])]))
  const rule = `+${widths.map((width) => '-'.repeat(width)).join('+')}+\n`
  const line = (cells: string[]): string =>
    `|${cells.map((cell, i) => padded(cell, widths[i], alignRight)).join('|')}|\n`
  return `${rule}${line(header)}${rule}${rows.map(line).join('')}${rule}`
}

function verticalText(header: string[], rows: string[][]): string {
  const nameWidth = widest(header)
  const valueWidth = widest(rows.flat())
  const records = rows.map((row, index) => {
    const lines = row.map((cell, i) => ` ${padded(header[i], nameWidth)} | ${padded(cell, valueWidth)} `)
    return `${`-RECORD ${index}`.padEnd(nameWidth + valueWidth + 5, '-')}\n${lines.join('\n')}\n`
  })
  return records.join('')
}

/** East Asian characters take two cells of a terminal. */
function widthOf(text: string): number {
  return text.length + (text.match(FULL_WIDTH)?.length ?? 0)
}

function widest(texts: readonly string[]): number {
  return texts.reduce((width, text) => Math.max(width, widthOf(text)), MIN_WIDTH)
}

function padded(text: string, width: number, alignRight = false): string {
  const space = ' '.repeat(width - widthOf(text))
  return alignRight ? space + text : text + space
}
