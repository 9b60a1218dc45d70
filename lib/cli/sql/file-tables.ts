import { closeSync, existsSync, mkdtempSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join } from 'node:path'
import { ParseException, PySparkException } from '../../data/errors/exceptions'
import { quoteIdentifier } from '../../data/types/data-types'
import { parser } from '../../planner/lazy-parser'
import type { Token } from '../../planner/parser/sql-tokenizer'
import type { SparkSession } from '../../sql/session/spark-session'
import { sqlParameters } from '../../sql/session/sql-text'
import { STANDARD_INPUT } from '../source-text'
import { UsageError } from '../usage'
import { readFiles } from './read-files'
import { tokensOf } from './script'

const BEFORE_TABLE: ReadonlySet<string> = new Set(['FROM', 'JOIN', ',', 'DESCRIBE', 'DESC', 'EXTENDED', 'TABLE'])

/** Reads the `name=path` or `path` of `--table`. A folder such as `day=1` is a path. */
function tableOf(given: string): { chosen?: string; path: string } {
  const match = existsSync(given) ? null : /^([\p{L}\d_]+)=([^]*)$/u.exec(given)
  return match ? { chosen: match[1], path: match[2] } : { path: given }
}

export function readsStandardInput(table: string): boolean {
  return tableOf(table).path === STANDARD_INPUT
}

/** Makes views of the files that a command line or a query names. A path goes to the reader, and is never SQL. */
export class FileTables {
  readonly #format: string | undefined
  readonly #options: ReadonlyMap<string, string>
  /** By view name in lower case, as SQL compares them. */
  readonly #paths = new Map<string, string>()

  constructor(
    readonly spark: SparkSession,
    format: string | undefined,
    options: ReadonlyMap<string, string>,
  ) {
    this.#format = format
    this.#options = options
  }

  /** A path without a name is named for its file. */
  add(given: string): void {
    const { chosen, path } = tableOf(given)
    const name = chosen ?? (path === STANDARD_INPUT ? 'stdin' : basename(path).replace(/(?<=.)\..*/s, ''))
    if (chosen === undefined && /[*?]/.test(name) && !existsSync(path))
      throw new UsageError(`give ${path} a name: --table name=${path}.`)
    if (this.#paths.has(name.toLowerCase()))
      throw new UsageError(`two tables are named ${name}. Name one with --table name=path.`)
    this.#register(name, path === STANDARD_INPUT ? this.#savedInput() : path)
  }

  /** Replaces each `'path'` that stands where only a table can with a view. Valid SQL is therefore never changed. */
  resolve(statement: string, parameters: ReadonlyMap<string, string>): string {
    for (let text = statement; ;) {
      const token = this.#refusedString(text, parameters)
      if (!token) return text
      const path = token.text.replaceAll(text[token.end - 1].repeat(2), text[token.end - 1])
      let name = path
      while ((this.#paths.get(name.toLowerCase()) ?? path) !== path) name += '_'
      this.#register(name, path)
      text = text.slice(0, token.start) + quoteIdentifier(name) + text.slice(token.end)
    }
  }

  #refusedString(text: string, parameters: ReadonlyMap<string, string>): Token | undefined {
    const candidates = tokensOf(text).filter(
      (token, i, all) => token.kind === 'string' && BEFORE_TABLE.has(all[i - 1]?.key),
    )
    if (candidates.length === 0) return undefined
    try {
      parser().parseStatement(text, this.spark.settings, sqlParameters(parameters))
      return undefined
    } catch (error) {
      // Running the statement reports any other fault, and a cluster may accept what our parser does not.
      if (!(error instanceof PySparkException)) throw error
      const { line, column } = error.getMessageParameters()
      if (!(error instanceof ParseException) || line === undefined) return undefined
      const linesBefore = text.split('\n', Number(line) - 1)
      const offset = linesBefore.reduce((sum, { length }) => sum + length + 1, Number(column) - 1)
      return candidates.find(({ start }) => start === offset)
    }
  }

  #register(name: string, path: string): void {
    readFiles(this.spark, path, this.#format, this.#options).createOrReplaceTempView(quoteIdentifier(name))
    this.#paths.set(name.toLowerCase(), path)
  }

  /** Tasks read their parts of a file at once, and a schema takes a pass of its own, so a pipe will not do. */
  #savedInput(): string {
    if (this.#format === undefined) throw new UsageError('say what standard input holds, as in --input csv.')
    if (!this.spark.state.engine.isLocal) throw new UsageError('a cluster cannot read standard input.')
    const folder = mkdtempSync(join(tmpdir(), 'flintframe-input-'))
    process.once('exit', () => rmSync(folder, { recursive: true, force: true }))
    copyStandardInput(join(folder, 'stdin'))
    return join(folder, 'stdin')
  }
}

function copyStandardInput(path: string): void {
  const [file, buffer] = [openSync(path, 'w'), Buffer.allocUnsafe(1 << 20)]
  for (let size = readSync(0, buffer); size > 0; size = readSync(0, buffer))
    writeFileSync(file, buffer.subarray(0, size))
  closeSync(file)
}
