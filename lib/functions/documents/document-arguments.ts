/** The schema and options that `from_json`, `to_csv` and their kin take. */
import { AnalysisException, SparkException } from '../../data/errors/exceptions'
import { excerpt } from '../../data/errors/excerpt'
import {
  STRING,
  asNullable,
  containsType,
  sqlString,
  type DataType,
  type StructType,
} from '../../data/types/data-types'
import { typeFromJson } from '../../data/types/type-json'
import type { MapValue, Value } from '../../data/values/engine-values'
import { FormatOptions, warnOfUnknownOption } from '../../records/format-options'
import { checkCorruptColumn, corruptColumnOption, parseModeOption, type ParsedRecord } from '../../records/parse-modes'
import type { ArgType } from '../../semantics/type-rules/coercion'
import { nonConstantArgument, typeMismatch, unexpectedInputType } from '../call-errors'
import { constantAt } from '../call-shapes'
import type { CallSite } from '../definition'

const NOT_A_MAP = 'INVALID_OPTIONS.NON_MAP_FUNCTION'

function firstArgumentOnly([first]: readonly string[], { name }: CallSite): string {
  return `${name}(${first})`
}

/** What the definitions of the functions that take text, a schema and options share. */
export const PARSING = {
  params: 'col, schema: lit, options?: lit',
  args: [STRING, STRING, 'any'] as readonly ArgType[],
  strictArgs: true,
  typeArgument: 1,
  constants: [1, 2],
  notConstant: NOT_A_MAP,
  display: firstArgumentOnly,
} as const

/** And of those that take a value and options. */
export const PRINTING = {
  params: 'col, options?: lit',
  args: ['any'] as readonly ArgType[],
  constants: [1],
  notConstant: NOT_A_MAP,
  returns: STRING,
  nullable: true,
  display: firstArgumentOnly,
} as const

/** And of those that take a constant sample and options. */
export const INFERRING = {
  args: ['any'] as readonly ArgType[],
  constants: [0, 1],
  returns: STRING,
  nullable: false,
  display: firstArgumentOnly,
} as const

export function checkSample(call: CallSite): void {
  if (constantAt(call, 0) === null) throw typeMismatch('UNEXPECTED_NULL', call, 'the sample cannot be null.')
  if (call.args[0].type.kind !== 'string') throw unexpectedInputType(call, 0, STRING)
}

/** The type that a definition's `typeArgument` names, with everything in it nullable. */
export function typeAt(call: CallSite, position: number): DataType {
  const text = constantAt<string>(call, position)
  if (typeof text !== 'string') throw nonConstantArgument(call, position)
  const type = typeFromJson(JSON.parse(text))
  if (containsType(type, (inner) => inner.kind === 'string' && inner.bound !== undefined)) {
    throw new AnalysisException(
      'UNSUPPORTED_CHAR_OR_VARCHAR_AS_STRING',
      `${call.name} cannot read CHAR or VARCHAR. Use STRING.`,
    )
  }
  return asNullable(type)
}

export function structAt(call: CallSite, position: number): StructType {
  const type = typeAt(call, position)
  if (type.kind === 'struct') return type
  const message = `The schema of ${call.name} must be a struct, not ${sqlString(type)}.`
  throw new AnalysisException('INVALID_SCHEMA.NON_STRUCT_TYPE', message)
}

export function optionsAt(call: CallSite, position: number): FormatOptions {
  const type = call.args.at(position)?.type
  const map = type ? constantAt<MapValue>(call, position) : [[], []]
  if (!map || (type && type.kind !== 'map')) {
    throw new AnalysisException(NOT_A_MAP, `The options of ${call.name} must be written as map('name', 'value', …).`)
  }
  const [keys, values] = map
  if (keys.length > 0 && type?.kind === 'map' && (type.key.kind !== 'string' || type.value.kind !== 'string')) {
    const message = `The names and values of the options of ${call.name} must be strings, not ${sqlString(type)}.`
    throw new AnalysisException('INVALID_OPTIONS.NON_STRING_TYPE', message)
  }
  const entries = keys.map((key, i) => [(key as string).toLowerCase(), values[i]]).filter(([, value]) => value !== null)
  return new FormatOptions(Object.fromEntries(entries) as Record<string, string>, call.settings)
}

/** `optionsAt`, with a warning for each name that is not `known`. */
export function checkedOptionsAt(call: CallSite, position: number, known: readonly string[]): FormatOptions {
  const options = optionsAt(call, position)
  for (const name of Object.keys(options.values)) warnOfUnknownOption(call.name, name, [...known, 'timeZone'])
  return options
}

/**
 * Applies the option `mode` and the corrupt-record column. `parserOf` is given the type without that column.
 */
export function withParseMode<T extends DataType>(
  name: string,
  type: T,
  options: FormatOptions,
  parserOf: (type: T) => (text: string) => ParsedRecord,
): (text: string) => Value {
  const mode = parseModeOption(options)
  if (mode === 'DROPMALFORMED') {
    throw new AnalysisException(
      'PARSE_MODE_UNSUPPORTED',
      `${name} cannot drop rows. Its modes are PERMISSIVE and FAILFAST.`,
    )
  }
  if (type.kind === 'struct') checkCorruptColumn(type, options)
  const fields = type.kind === 'struct' ? type.fields : undefined
  const corrupt = fields?.findIndex((field) => field.name === corruptColumnOption(options)) ?? -1
  const stored = fields?.filter((_, i) => i !== corrupt)
  const parse = parserOf(stored ? { ...type, fields: stored } : type)
  return (text) => {
    const { value = stored?.map(() => null) ?? null, problem } = parse(text)
    if (problem !== undefined && mode === 'FAILFAST') {
      const message = `${name} cannot read ${excerpt(text)}: ${problem}. In the mode PERMISSIVE what does not fit is null.`
      throw new SparkException('MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION', message)
    }
    if (corrupt < 0 || value === null) return value
    const values = value as readonly Value[]
    return [...values.slice(0, corrupt), problem === undefined ? null : text, ...values.slice(corrupt)]
  }
}
