import { Decimal } from '../../data/js/decimal'
import { pad } from '../../data/js/printable'
import { typeNameOf } from '../../data/js/repr'
import { isRow } from '../../data/js/row'
import { isNumeric } from '../../rdd/python/python-compare'
import { attr, get } from './access'
import { list } from './containers'
import { strftime } from './dates'
import { TypeError, ValueError } from './errors'
import { exactDecimal, int, isFloat, roundDecimal } from './numbers'
import { bracePieces, percentPieces, type Piece } from './templates'
import { repr, str } from './text'

const SPEC = /^(?:(.)?([<>=^]))?([-+ ])?(#)?(0)?(\d+)?([,_])?(?:\.(\d+))?([bdeEfFgGnosxX%])?$/su
const RADIXES: Readonly<Record<string, number>> = { b: 2, o: 8, x: 16, X: 16, d: 10, n: 10 }

/** Python's `format(value, spec)`, which is what `f'{value:spec}'` writes. */
export function format(value: unknown, spec = ''): string {
  if (spec === '') return str(value)
  if (value instanceof Date) return strftime(value, spec)
  const match = SPEC.exec(spec)
  if (!match) throw new ValueError(`Invalid format specifier '${spec}'`)
  const [, fill, align, sign = '-', alternate, zero, width = 0, grouping, digits, type] = match
  const precision = digits === undefined ? undefined : Number(digits)
  const filler = fill ?? zero ?? ' '
  if (typeof value === 'string' && (type ?? 's') === 's') {
    return aligned('', [...value].slice(0, precision).join(''), align ?? '<', filler, Number(width))
  }
  if (!isNumeric(value) || type === 's')
    throw new TypeError(`'${spec}' cannot format a value of type ${typeNameOf(value)}`)
  const text = numberText(value, type, precision).replace(/^-/, '')
  const isNegative = Number(value) < 0 || Object.is(Number(value), -0)
  const prefix = (isNegative ? '-' : sign === '-' ? '' : sign) + (alternate && /[boxX]/.test(type) ? `0${type}` : '')
  const grouped = grouping ? text.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, grouping)) : text
  const cased = /[EFGX]/.test(type ?? '') ? grouped.toUpperCase() : grouped
  return aligned(prefix, cased, align ?? (zero ? '=' : '>'), filler, Number(width))
}

export function aligned(prefix: string, body: string, align: string, fill: string, width: number): string {
  const gap = Math.max(width - [...(prefix + body)].length, 0)
  if (align === '=') return prefix + fill.repeat(gap) + body
  const before = align === '<' ? 0 : align === '>' ? gap : Math.floor(gap / 2)
  return fill.repeat(before) + prefix + body + fill.repeat(gap - before)
}

function numberText(value: unknown, type: string | undefined, precision: number | undefined): string {
  const isWhole = !isFloat(value) && !(value instanceof Decimal)
  const radix = RADIXES[type ?? (isWhole ? 'd' : '')]
  if (radix && isWhole) return BigInt(value as number).toString(radix)
  if (radix) throw new ValueError(`Unknown format code '${type}' for object of type 'float'`)
  if (!Number.isFinite(Number(value)) || (type === undefined && precision === undefined)) return str(value)
  if (type === '%') {
    const hundredfold = value instanceof Decimal ? value.times(100) : Number(value) * 100
    return `${numberText(hundredfold, 'f', precision)}%`
  }
  const exact = exactDecimal(value)
  if (type === 'f' || type === 'F') return roundDecimal(exact, precision ?? 6).toPlainString()
  if (type === 'e' || type === 'E') return scientific(exact, precision ?? 6)
  return general(exact, Math.max(precision ?? 6, 1), type === undefined)
}

function scientific(value: Decimal, places: number): string {
  const exponentOf = ({ unscaled, precision, scale }: Decimal): number => (unscaled === 0n ? 0 : precision - scale - 1)
  const rounded = roundDecimal(value, places - exponentOf(value))
  const exponent = exponentOf(rounded)
  const digits = String(rounded.unscaled)
    .replace('-', '')
    .padEnd(places + 1, '0')
  const fraction = places > 0 ? `.${digits.slice(1, places + 1)}` : ''
  return `${digits[0]}${fraction}e${exponent < 0 ? '-' : '+'}${pad(Math.abs(exponent), 2)}`
}

function general(value: Decimal, digits: number, keepsPoint: boolean): string {
  const trimmed = (text: string): string => text.replace(/(\.\d*?)0*(?=e|$)/, '$1').replace(/\.(?=e|$)/, '')
  const text = scientific(value, digits - 1)
  const exponent = Number(text.split('e')[1])
  if (exponent < -4 || exponent >= digits - Number(keepsPoint)) return trimmed(text)
  const fixed = trimmed(roundDecimal(value, digits - 1 - exponent).toPlainString())
  return keepsPoint && !fixed.includes('.') ? `${fixed}.0` : fixed
}

function filled(pieces: readonly Piece[], lookUp: (key: string) => unknown): string {
  const texts = pieces.map((piece) => {
    if (typeof piece === 'string') return piece
    const convert =
      piece.conversion === 'd' ? int : piece.conversion === 's' ? str : piece.conversion ? repr : undefined
    const value = lookUp(piece.key)
    return format(convert ? convert(value) : value, filled(piece.spec, lookUp))
  })
  return texts.join('')
}

const keyOf = (text: string): string | number => (/^\d+$/.test(text) ? Number(text) : text)

/** `template.format(*args, **named)`. */
export function formatBraces(template: string, args: readonly unknown[], named: object = {}): string {
  return filled(bracePieces(template), (path) => {
    const [first, ...steps] = path.split(/(?=[.[])/)
    const start = get(typeof keyOf(first) === 'number' ? args : named, keyOf(first))
    return steps.reduce(
      (at, step) => (step[0] === '.' ? attr(at, step.slice(1)) : get(at, keyOf(step.slice(1, -1)))),
      start,
    )
  })
}

/** `template % values`. */
export function percent(template: string, values: unknown): string {
  const pieces = percentPieces(template)
  const slots = pieces.filter((piece) => typeof piece !== 'string')
  if (slots.some(({ key }) => typeof keyOf(key) === 'string')) return filled(pieces, (key) => get(values, key))
  const args = Array.isArray(values) || isRow(values) ? list(values) : [values]
  if (slots.length === args.length) return filled(pieces, (key) => args[Number(key)])
  if (slots.length === 1 && Array.isArray(values)) return filled(pieces, () => values)
  throw new TypeError(`the format string takes ${slots.length} arguments, and was given ${args.length}`)
}
