/** Finds the `rowTag` elements of a file as it streams by, so that only one of them at a time becomes a tree. */
import type { Element } from '@xmldom/xmldom'
import { AnalysisException } from '../../data/errors/exceptions'
import { Bytes } from '../../host/index'
import { invalidOption, type FormatOptions } from '../../records/format-options'
import { parseXml } from '../../records/xml/xml-document'
import type { FileSplit } from '../format'
import { lineChunks, recordTooLong, type Warn } from '../../storage/lines/line-chunks'
import { textLayoutOf } from '../../storage/lines/text-layout'
import { cutShort } from '../values/malformed'

interface Piece {
  readonly text: string
  readonly line: number
}

export interface XmlRecord extends Piece {
  /** The element, or what is wrong with the text. */
  readonly root: Element | string
}

/** Markup whose content is not looked into, by how it starts and ends. */
const OPAQUE = [
  ['<!--', '-->'],
  ['<![CDATA[', ']]>'],
  ['<?', '?>'],
  ['<!', '>'],
]
const TAG_NAME = /<(\/?)([^\s/<>]*)/y
const TAG_PART = /[<>]|"[^"<]*"|'[^'<]*'|["'][^<]*$/g
const INCOMPLETE = -1

export function rowTagOption(options: FormatOptions): string {
  const tag = options.text('rowTag')?.trim()
  if (tag === undefined) {
    const message = 'XML files need the option rowTag: the name of the element that is a row.'
    throw new AnalysisException('XML_ROW_TAG_MISSING', message)
  }
  if (tag === '' || /[<>]/.test(tag)) throw invalidOption('rowTag', 'must be a name, without angle brackets')
  return tag
}

/** Just after the markup that starts at `at`. A tag that another `<` interrupts ends there. */
function endOfMarkup(text: string, at: number): number {
  const [opening, closing] = OPAQUE.find(([start]) => text.startsWith(start, at)) ?? []
  if (opening && closing) {
    const end = text.indexOf(closing, at + opening.length)
    return end < 0 ? INCOMPLETE : end + closing.length
  }
  TAG_PART.lastIndex = at + 1
  for (let part = TAG_PART.exec(text); part; part = TAG_PART.exec(text)) {
    if (part[0] === '>') return TAG_PART.lastIndex
    if (part[0] === '<') return part.index
  }
  return INCOMPLETE
}

function lineFeedsIn(text: string): number {
  return text.split('\n').length - 1
}

/** The records of a whole file. As in Spark, the first that is not well formed is the last. */
export function* xmlRecords(
  split: FileSplit,
  options: FormatOptions,
  warn: Warn,
  expectsMalformed: boolean,
): Iterable<XmlRecord> {
  for (const { text, line, problem } of rowElements(split, options, warn, expectsMalformed)) {
    const root = problem ?? parseXml(text)
    yield { text, line, root }
    if (typeof root !== 'string') continue
    return warn(`${split.file.path} is not well formed at line ${line}, so the rest of it is not read: ${root}.`)
  }
}

/** Unless `expectsMalformed`, a truncated file is an error. */
function* rowElements(
  split: FileSplit,
  options: FormatOptions,
  warn: Warn,
  expectsMalformed: boolean,
): Iterable<Piece & { problem?: string }> {
  const rowTag = rowTagOption(options)
  const ignoresPrefix = options.flag('ignoreNamespace')
  // Many XML files are a single line, so chunks end after a tag instead.
  const layout = { ...textLayoutOf(options), lineSep: Bytes.from('>') }
  /** What has not been given out or passed over. It starts on `line`, and has been scanned up to `at`. */
  let text = ''
  let line = 1
  let at = 0
  /** The open elements around the rows, and the open `rowTag` elements. In a row, `text` starts where it does. */
  let outerDepth = 0
  let rowDepth = 0
  let roots = 0
  let hasRows = false
  let hasOthers = false

  function take(length: number): Piece {
    const taken = { text: text.slice(0, length), line }
    text = text.slice(length)
    line += lineFeedsIn(taken.text)
    at -= length
    return taken
  }

  for (const chunk of lineChunks(split, layout, warn)) {
    text += chunk.toString()
    for (let start = text.indexOf('<', at); start >= 0; start = text.indexOf('<', at)) {
      const end = endOfMarkup(text, start)
      if (end === INCOMPLETE) break
      at = end
      TAG_NAME.lastIndex = start
      const [, closes, name] = TAG_NAME.exec(text)!
      if (/^[!?]/.test(name)) continue
      if (!closes && outerDepth + rowDepth === 0 && ++roots > 1) {
        take(start)
        return yield { text, line, problem: 'it has a second root element. Put one element around them all' }
      }
      const step = closes ? -1 : text[end - 2] === '/' ? 0 : 1
      if ((ignoresPrefix ? name.slice(name.indexOf(':') + 1) : name) === rowTag && (rowDepth > 0 || !closes)) {
        hasRows = true
        if (rowDepth === 0) take(start)
        if ((rowDepth += step) === 0) yield take(at)
      } else if (rowDepth === 0) {
        hasOthers ||= outerDepth > 0 && !closes
        outerDepth += step
      }
    }
    if (rowDepth === 0) take(at)
    if (text.length > layout.maxRecordBytes) throw recordTooLong(`line ${line}`, layout.maxRecordBytes)
  }
  if (rowDepth > 0 || outerDepth > 0 || text.includes('<')) {
    const problem = 'an element is not closed'
    if (!expectsMalformed) throw cutShort(line + lineFeedsIn(text.trimEnd()), problem)
    if (text.includes('<')) yield { text, line, problem }
  } else if (roots === 0 && text.trim() !== '') warn(`${split.file.path} is not XML: it has no element.`)
  else if (hasOthers && !hasRows)
    warn(`${split.file.path} has no element named ${rowTag}, which the option rowTag asks for.`)
}
