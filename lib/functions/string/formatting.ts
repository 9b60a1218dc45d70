import { AnalysisException, ArithmeticException, IllegalArgumentException } from '../../data/errors/exceptions'
import {
  type DataType,
  decimalType,
  INT,
  isFloating,
  isNumeric,
  MAX_DECIMAL_PRECISION,
  STRING,
} from '../../data/types/data-types'
import { decimalOfDouble, type ScaledInteger } from '../../data/values/decimal-math'
import type { Value } from '../../data/values/engine-values'
import { type Long, toLong } from '../../data/values/long'
import { type Expr, literal } from '../../plan/expression'
import { decimalFor } from '../../semantics/type-rules/decimal-types'
import { invalidParameter } from '../call-errors'
import { constantAt, firstArgType } from '../call-shapes'
import { type CallSite, defineRewrite, defineScalar, type ExprBuilder } from '../definition'
import { rememberingLast } from '../last-result'
import { type DecimalPattern, parseDecimalPattern, writeDecimalPattern } from './decimal-format'
import { type NumberTemplate, parseTemplate, templateReader, writeTemplate } from './number-template'
import { compilePrintf } from './printf'

/** `DecimalFormat` shows no more places of a double. */
const MAX_DOUBLE_PLACES = 340

const scaleOf = (type: DataType): number => (type.kind === 'decimal' ? type.scale : 0)

function exactDecimal(value: number): ScaledInteger {
  let [whole, scale] = [value, 0]
  for (; !Number.isInteger(whole); scale++) whole *= 2
  return { unscaled: toLong(BigInt(whole) * 5n ** BigInt(scale)), scale }
}

function numberPattern(format: number | string): DecimalPattern {
  if (typeof format === 'string' && format !== '') return parseDecimalPattern(format)
  return parseDecimalPattern(format ? `#,##0.${'0'.repeat(Math.min(format, MAX_DOUBLE_PLACES))}` : '#,##0')
}

export const formatNumber = defineScalar({
  name: 'format_number',
  doc: "The number with commas and `d` decimal places, rounded half to even. `d` may be a pattern of Java's `DecimalFormat`.",
  examples: { 'format_number(1234.567, 2)': '1,234.57', "format_number(0.25, '0.0%')": '25.0%' },
  params: 'col, d',
  args: ['numeric', [INT, STRING]],
  strictArgs: true,
  returns: STRING,
  nullable: true,
  prepare({ args: [{ type }] }) {
    const patternOf = rememberingLast(numberPattern)
    return (value: Long, format: number | string) => {
      if (typeof format === 'number' && format < 0) return null
      if (Number.isNaN(value)) return 'NaN'
      const shown = isFloating(type) ? decimalOfDouble(value as number) : { unscaled: value, scale: scaleOf(type) }
      const magnitude = shown && { shown, exact: () => (isFloating(type) ? exactDecimal(value as number) : shown) }
      return writeDecimalPattern(patternOf(format), value < 0 || (isFloating(type) && Object.is(value, -0)), magnitude)
    }
  },
})

export const formatString = defineScalar({
  name: 'format_string',
  aliases: ['printf'],
  doc: "Fills in a format of Java's `String.format`.",
  examples: { "format_string('%s has %03d', 'a', 7)": 'a has 007' },
  params: 'format, ...cols',
  args: [STRING, 'any'],
  bind({ name, args: [format] }) {
    if (format.kind !== 'Literal' || !(format.value as string | null)?.includes('%0$')) return undefined
    throw invalidParameter('ZERO_INDEX', name, 'arguments count from 1, so %0$ names none.', AnalysisException)
  },
  returns: firstArgType,
  nullable: ({ args }) => args[0].nullable,
  nulls: 'accept',
  prepare({ args }) {
    const types = args.slice(1).map(({ type }) => type)
    const compiled = rememberingLast((format: string) => compilePrintf(format, types))
    return (format: string | null, ...values: Value[]) => (format === null ? null : compiled(format)(values))
  },
})

/** Null for a NULL format, which makes every result NULL. */
function templateOf(call: CallSite): NumberTemplate | null {
  const format = constantAt<string>(call, 1) ?? null
  return format === null ? null : parseTemplate(format)
}

function numberReading(throws: boolean) {
  return {
    params: 'col, format',
    args: [STRING],
    constants: [1],
    bind: templateOf,
    returns({ bound }: CallSite<NumberTemplate | null>) {
      const { precision = 10, scale = 0 } = bound ?? {}
      if (precision <= MAX_DECIMAL_PRECISION) return decimalType(precision, scale)
      throw new ArithmeticException(
        'DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION',
        `The format has ${precision} digits, and a decimal at most ${MAX_DECIMAL_PRECISION}.`,
      )
    },
    prepare({ bound }: CallSite<NumberTemplate | null>) {
      const read = bound && templateReader(bound)
      return (text: string, format: string) => {
        const value = read && read(text)
        if (value !== null || !throws) return value
        throw new IllegalArgumentException(
          'INVALID_FORMAT.MISMATCH_INPUT',
          `'${text}' does not fit the format '${format}'. try_to_number gives NULL instead.`,
        )
      }
    },
  }
}

export const toNumber = defineScalar({
  ...numberReading(true),
  name: 'to_number',
  doc: 'Reads a decimal in a format made of `0` and `9` for digits, `,` `.` `$`, and `S`, `MI` or `PR` for the sign.',
  examples: { "to_number('$1,234.5-', '$9,999.99S')": '-1234.50' },
})

export const tryToNumber = defineScalar({
  ...numberReading(false),
  name: 'try_to_number',
  nullable: true,
  doc: 'As `to_number`, but NULL for text that does not fit the format.',
  examples: { "try_to_number('123', '99')": 'NULL' },
})

export const numberToChar = defineScalar({
  name: 'number_to_char',
  internal: true,
  doc: 'What `to_char` does with a number.',
  examples: {},
  params: 'col, format',
  args: ({ args: [{ type }] }) => [isNumeric(type) ? { castTo: decimalFor(type) } : 'decimal', STRING],
  constants: [1],
  bind: templateOf,
  returns: STRING,
  prepare:
    ({ args, bound }) =>
    (unscaled: Long) =>
      bound && writeTemplate(bound, unscaled, scaleOf(args[0].type)),
})

const isTemporal = ({ kind }: DataType): boolean => kind === 'date' || kind.includes('timestamp') || kind === 'time'

function binaryToChar({ name, args: [bytes, format] }: CallSite, build: ExprBuilder): Expr {
  if (format.kind !== 'Literal' || format.type.kind !== 'string')
    throw new AnalysisException('NON_FOLDABLE_ARGUMENT', `The format of ${name} must be a constant string.`)
  if (format.value === null) throw invalidParameter('NULL', name, 'the format cannot be NULL.', AnalysisException)
  const encoding = typeof format.value === 'string' ? format.value.trim().toLowerCase() : ''
  if (encoding === 'utf-8') return build.call('decode', bytes, literal('UTF-8', STRING))
  if (encoding === 'hex' || encoding === 'base64') return build.call(encoding, bytes)
  throw invalidParameter(
    'BINARY_FORMAT',
    name,
    "the format of a binary value must be 'hex', 'base64' or 'utf-8'.",
    AnalysisException,
  )
}

export const toChar = defineRewrite({
  name: 'to_char',
  aliases: ['to_varchar'],
  doc: "Writes a number in a format of `to_number`, a date or time in a pattern of `date_format`, or bytes as 'hex', 'base64' or 'utf-8'.",
  examples: { "to_char(-78.1, '000.00S')": '078.10-', "to_char(DATE'2024-02-29', 'y')": '2024' },
  params: 'col, format',
  args: ['any'],
  display([value, format], call) {
    const { type } = call.args[0]
    if (type.kind !== 'binary') return `${isTemporal(type) ? 'date_format' : 'to_char'}(${value}, ${format})`
    const encoding = constantAt<string>(call, 1)!.trim().toLowerCase()
    if (encoding === 'utf-8') return `${call.name === 'to_char' ? 'decode' : call.name}(${value}, ${format})`
    return `${call.name === 'to_char' ? encoding : call.name}(${value})`
  },
  rewrite(call, build) {
    const { type } = call.args[0]
    if (type.kind === 'binary') return binaryToChar(call, build)
    return build.call(isTemporal(type) ? 'date_format' : 'number_to_char', ...call.args)
  },
})
