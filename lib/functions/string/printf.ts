/** Java's `Formatter` in the US locale, for `format_string`. */
import { IllegalArgumentException, notImplemented } from '../../data/errors/exceptions'
import { type DataType, isFloating, isIntegral, isNested, sqlString } from '../../data/types/data-types'
import {
  absLong,
  decimalOfDouble,
  digitCount,
  formatDecimal,
  rescale,
  type ScaledInteger,
} from '../../data/values/decimal-math'
import type { Value } from '../../data/values/engine-values'
import type { Long } from '../../data/values/long'
import { heldNanosText } from '../../data/values/nanos'
import { javaDoubleText, javaFloatText } from '../../semantics/casts/cast-to-text'
import { checkTextLength } from './code-points'
import { groupDigits } from './decimal-format'

interface Specifier {
  readonly text: string
  readonly flags: string
  readonly width: number
  readonly precision: number | undefined
  readonly conversion: string
}
type Writer = (value: never) => string

const SPECIFIER = /%(?:(\d+)\$)?([-#+ 0,(<]*)(\d+)?(?:\.(\d+))?([a-zA-Z%])?|[^%]+/g
/** The flags that each conversion takes, besides `-` and `<`. */
const FLAGS: Readonly<Record<string, string>> = {
  s: '',
  b: '',
  c: '',
  d: '+ 0,(',
  o: '#0',
  x: '#0',
  e: '#+ 0(',
  f: '#+ 0,(',
  g: '+ 0,(',
  '%': '',
  n: '',
}
/** Spark hands Java its own form of a value, in which dates, timestamps and intervals are integers. */
const INTEGER_BITS: Partial<Record<DataType['kind'], number>> = {
  byte: 8,
  short: 16,
  int: 32,
  date: 32,
  year_month_interval: 32,
  long: 64,
  timestamp: 64,
  timestamp_ntz: 64,
  time: 64,
  day_time_interval: 64,
}

function refusal(text: string, problem: string): Error {
  return new IllegalArgumentException(
    'INVALID_FORMAT.UNEXPECTED_TOKEN',
    `format_string cannot apply '${text}': ${problem}.`,
  )
}

function checkSpecifier({ text, flags, width, precision, conversion }: Specifier): void {
  const letter = /[DOFN]/.test(conversion) ? '?' : conversion.toLowerCase()
  if (/[aht]/.test(letter)) throw notImplemented(`The conversion %${conversion} of format_string`)
  if (!(letter in FLAGS)) throw refusal(text, 'there is no such conversion')
  const clash = /(.).*\1|-.*0|0.*-|\+.* | .*\+/.test(flags) || (width === 0 && /[-0]/.test(flags))
  if (clash || [...flags].some((flag) => !`-<${FLAGS[letter]}`.includes(flag)))
    throw refusal(text, 'its flags do not go together')
  if (precision !== undefined && !/[sbefg]/.test(letter)) throw refusal(text, 'it takes no precision')
  checkTextLength('format_string', Math.max(width, precision ?? 0))
}

function javaText(value: Value, type: DataType): string {
  if (value === null) return 'null'
  if (isFloating(type)) return (type.kind === 'float' ? javaFloatText : javaDoubleText)(value as number)
  if (type.kind === 'decimal') return formatDecimal(value as Long, type.scale)
  if (type.kind === 'nano_timestamp') return heldNanosText(value as Long)
  if (type.kind === 'array' && !isNested(type.element))
    return `[${(value as Value[]).map((item) => javaText(item, type.element)).join()}]`
  if (typeof value === 'object')
    throw notImplemented(`Formatting ${sqlString(type)} with format_string`, 'Cast it to a string first.')
  return String(value)
}

function signed({ flags, width }: Specifier, negative: boolean, digits: string, finite = true): string {
  const [before, after] = negative
    ? flags.includes('(')
      ? ['(', ')']
      : ['-', '']
    : [/[+ ]/.exec(flags)?.[0] ?? '', '']
  const grouped = flags.includes(',') ? digits.replace(/^\d+/, (whole) => groupDigits(whole, 3)) : digits
  return (
    before + grouped.padStart(finite && flags.includes('0') ? width - before.length - after.length : 0, '0') + after
  )
}

function integerWriter(specifier: Specifier, bits: number): Writer {
  const { flags, width, conversion } = specifier
  if (conversion === 'd') return (value: Long) => signed(specifier, value < 0, `${absLong(value)}`)
  const prefix = flags.includes('#') ? (conversion === 'o' ? '0' : '0x') : ''
  const length = flags.includes('0') ? width - prefix.length : 0
  return (value: Long) =>
    prefix +
    BigInt.asUintN(bits, BigInt(value))
      .toString(conversion === 'o' ? 8 : 16)
      .padStart(length, '0')
}

function fixed({ unscaled, scale }: ScaledInteger, places: number): string {
  const kept = Math.min(places, Math.max(scale, 1))
  return formatDecimal(rescale(unscaled, scale, kept), kept) + '0'.repeat(places - kept)
}

/** The mantissa to `places` places, and the power of ten. */
function normalized({ unscaled, scale }: ScaledInteger, places: number): [string, number] {
  const shift = unscaled === 0 ? scale : digitCount(unscaled) - 1
  const mantissa = fixed({ unscaled, scale: shift }, places)
  return mantissa.startsWith('10')
    ? [fixed({ unscaled: 1, scale: 0 }, places), shift - scale + 1]
    : [mantissa, shift - scale]
}

/** Java rounds the shortest digits of a double half up, where C rounds its exact value. */
function floatDigits({ flags, precision = 6, conversion }: Specifier, number: ScaledInteger): string {
  const point = flags.includes('#') && precision === 0 ? '.' : ''
  if (conversion === 'f') return fixed(number, precision) + point
  const general = /g/i.test(conversion)
  const places = general ? Math.max(precision - 1, 0) : precision
  const [mantissa, exponent] = normalized(number, places)
  if (general && exponent >= -4 && exponent <= places) return fixed(number, places - exponent)
  return `${mantissa}${point}e${exponent < 0 ? '-' : '+'}${`${Math.abs(exponent)}`.padStart(2, '0')}`
}

function floatWriter(specifier: Specifier): Writer {
  return (value: number) => {
    if (Number.isNaN(value)) return 'NaN'
    const number = decimalOfDouble(Math.abs(value))
    return signed(
      specifier,
      value < 0 || Object.is(value, -0),
      number ? floatDigits(specifier, number) : 'Infinity',
      number !== undefined,
    )
  }
}

function valueWriter(specifier: Specifier, type: DataType): Writer {
  const letter = specifier.conversion.toLowerCase()
  const bits = INTEGER_BITS[type.kind]
  if (letter === 's') return (value: Value) => javaText(value, type).slice(0, specifier.precision)
  if (letter === 'b') return (value: Value) => `${value !== false}`.slice(0, specifier.precision)
  if (/[dox]/.test(letter) && bits) return integerWriter(specifier, bits)
  if (/[efg]/.test(letter) && isFloating(type)) return floatWriter(specifier)
  return (value: number) => {
    if (letter === 'c' && isIntegral(type) && bits !== 64 && value >= 0 && value <= 0x10ffff)
      return String.fromCodePoint(value)
    throw refusal(
      specifier.text,
      `it does not fit this value of ${sqlString(type)}${type.kind === 'decimal' ? '. Cast it to DOUBLE' : ''}`,
    )
  }
}

function justified({ flags, width, conversion }: Specifier, text: string): string {
  const cased = conversion === conversion.toLowerCase() ? text : text.toUpperCase()
  return flags.includes('-') ? cased.padEnd(width) : cased.padStart(width)
}

export function compilePrintf(format: string, types: readonly DataType[]): (values: readonly Value[]) => string {
  let [next, previous] = [0, -1]
  const parts = [...format.matchAll(SPECIFIER)].map(
    ([text, index, flags, width = '0', precision, conversion = '?']) => {
      if (text[0] !== '%') return () => text
      const specifier = {
        text,
        flags,
        width: Number(width),
        precision: precision ? Number(precision) : undefined,
        conversion,
      }
      checkSpecifier(specifier)
      if (conversion === '%' || conversion === 'n') return () => justified(specifier, conversion === 'n' ? '\n' : '%')
      const position = (previous = flags.includes('<') ? previous : index ? Number(index) - 1 : next++)
      if (position < 0 || position >= types.length) throw refusal(text, 'there is no argument for it')
      const write = valueWriter(specifier, types[position]) as (value: Value) => string
      const ofNull = (/b/i.test(conversion) ? 'false' : 'null').slice(0, specifier.precision)
      return (values: readonly Value[]) =>
        justified(specifier, values[position] === null ? ofNull : write(values[position]))
    },
  )
  return (values) => parts.reduce((text, part) => text + part(values), '')
}
