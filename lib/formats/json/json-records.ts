import { BadJson, attempt, type JsonCursor, type Token } from '../../data/json/json-cursor'
import { Bytes, host } from '../../host/index'
import type { FormatOptions } from '../../records/format-options'
import type { FileSplit } from '../format'
import { forEachLine, lineChunks, lineNumberAt, recordTooLong, type Warn } from '../../storage/lines/line-chunks'
import { textLayoutOf, type TextLayout } from '../../storage/lines/text-layout'
import { CorruptData } from '../../storage/read-errors'
import { cutShort } from '../values/malformed'

const ANOTHER_VALUE = /^\s*,?\s*[{[]/

/** The records of one split: its lines, or with `multiLine` the whole file. As in Spark, only a record's first value counts. */
export class JsonRecords {
  readonly #layout: TextLayout
  readonly isWhole: boolean
  /** The current record is `#text[#start .. #end]`, and starts `#offset` bytes into the split. */
  #text = ''
  #start = 0
  #end = 0
  #offset = 0
  #hasLineEnd = true
  #hasWarned = false

  constructor(
    private readonly split: FileSplit,
    options: FormatOptions,
    private readonly cursor: JsonCursor,
    private readonly warn: Warn,
    private readonly expectsMalformed: boolean,
  ) {
    this.#layout = textLayoutOf(options)
    this.isWhole = options.flag('multiLine')
  }

  /** Calls `visit` for each record, which is then the current one, and yields a result after each chunk of them. */
  *chunks<T>(visit: () => void, resultOfChunk: () => T): Iterable<T> {
    if (this.isWhole) {
      this.#text = this.#wholeText()
      this.#end = this.#text.length
      visit()
      yield resultOfChunk()
      return
    }
    let chunkOffset = 0
    for (const chunk of lineChunks(this.split, this.#layout, this.warn)) {
      // Positions in ASCII text are those of its bytes, so one string serves all the chunk's lines.
      const ascii = host.bytes.isAscii(chunk) ? chunk.toString('latin1') : undefined
      forEachLine(chunk, this.#layout.lineSep, (start, end) => {
        this.#text = ascii ?? chunk.toString('utf8', start, end)
        this.#start = ascii ? start : 0
        this.#end = ascii ? end : this.#text.length
        this.#offset = chunkOffset + start
        this.#hasLineEnd = end < chunk.length
        visit()
      })
      chunkOffset += chunk.length
      yield resultOfChunk()
    }
  }

  /** Gives the current record's first token to `read`. A blank record's is `end`. */
  read<T>(read: (token: Token) => T): T | BadJson {
    const result = attempt(() => read(this.cursor.load(this.#text, this.#start, this.#end).next()))
    if (result instanceof BadJson) this.#checkDamage(result)
    else if (this.cursor.position < this.#end && !this.#hasWarned) this.#checkRest()
    return result
  }

  text(): string {
    return this.#text.slice(this.#start, this.#end)
  }

  /** The line of the file that holds a position of the current record. It may read the file again: for errors. */
  lineAt(position = this.#start): number {
    return this.isWhole
      ? this.#text.slice(0, position).split(/\r\n?|\n/).length
      : lineNumberAt(this.split, this.#offset, this.#layout)
  }

  #wholeText(): string {
    const chunks: Bytes[] = []
    let size = 0
    for (const chunk of lineChunks(this.split, this.#layout, this.warn)) {
      if ((size += chunk.length) > this.#layout.maxRecordBytes)
        throw recordTooLong('byte 0', this.#layout.maxRecordBytes)
      chunks.push(chunk)
    }
    return Bytes.concat(chunks).toString()
  }

  /** A file that ends inside a value is truncated, which is an error unless malformed records are expected. */
  #checkDamage({ kind, problem, position }: BadJson): void {
    if (kind === 'limit') throw new CorruptData(`line ${this.lineAt(position)} is past a limit: ${problem}`)
    if (this.expectsMalformed) return
    if (kind === 'syntax' && this.isWhole) {
      const advice = 'Options such as allowComments accept more.'
      this.warn(
        `${this.split.file.path} is read as one malformed record: at line ${this.lineAt(position)} ${problem}. ${advice}`,
      )
    }
    if (kind !== 'syntax' && (this.isWhole || !this.#hasLineEnd)) throw cutShort(this.lineAt(position), problem)
  }

  #checkRest(): void {
    if (!ANOTHER_VALUE.test(this.#text.slice(this.cursor.position, this.#end))) return
    this.#hasWarned = true
    const [place, advice] = this.isWhole
      ? ['', 'If it has a record on each line, read it with { multiLine: false }.']
      : [' on a line', 'Put each on a line of its own, or name what parts them with the option lineSep.']
    this.warn(`${this.split.file.path} has several JSON values${place}, and only the first is read. ${advice}`)
  }
}
