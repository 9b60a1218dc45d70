import { BadJson, JsonCursor, attempt } from '../../data/json/json-cursor'
import type { FormatOptions } from '../../records/format-options'
import { leniencyOf } from '../../records/json/json-options'
import type { FileSplit } from '../format'
import { textLayoutOf } from '../../storage/lines/text-layout'
import { sampleOf } from '../values/text-sample'
import type { Topics } from '../values/misreadings'

/** Whether a file's start shows that it is not the JSON that the options expect. If so, it is warned of. */
export function isLaidOutOtherwise(
  file: FileSplit['file'],
  options: FormatOptions,
  topics: Topics,
  warn: (message: string) => void,
): boolean {
  const layout = textLayoutOf(options)
  const sample = sampleOf(file, layout, warn)
  if (sample === undefined) return true
  if (layout.lineSep || options.flag('multiLine') || !startSpansLines(sample, options)) return false
  const problem = 'has JSON that spans several lines, but each line is read as a record'
  warn(topics('multiLine', `${file.path} ${problem}. Read it with { multiLine: true }.`))
  return true
}

export function spansLines(file: FileSplit['file'], options: FormatOptions): boolean {
  return startSpansLines(sampleOf(file, textLayoutOf(options)) ?? '', options)
}

/** Whether the first value is well formed as far as the sample goes, and runs past the end of its line. */
function startSpansLines(sample: string, options: FormatOptions): boolean {
  const cursor = new JsonCursor(leniencyOf(options)).load(sample)
  const outcome = attempt(() => cursor.skip(cursor.next()))
  // The sample may end inside a word or an escape.
  if (outcome instanceof BadJson && outcome.position < sample.length - '-Infinity'.length) return false
  return /[\r\n]/.test(sample.slice(0, outcome?.position ?? cursor.position).trim())
}
