/** Java's `DecimalFormat` in the US locale, for `format_number`. */
import { IllegalArgumentException } from '../../data/errors/exceptions'
import { absLong, digitCount, formatDecimal, rescale, type ScaledInteger } from '../../data/values/decimal-math'

export interface DecimalPattern {
  /** What stands before and after a positive number, and a negative one. */
  readonly affixes: readonly (readonly [string, string])[]
  /** 2 for a percentage, 3 for per mille. */
  readonly shift: number
  readonly groupSize: number
  readonly leastWhole: number
  readonly mostWhole: number
  readonly leastFraction: number
  readonly mostFraction: number
  readonly alwaysPoint: boolean
  /** 0 unless the notation is scientific. */
  readonly exponentDigits: number
}

const SECTION = /((?:'[^']*'|[^'#0,.;])*)([#0,.]*)(?:E(0+))?((?:'[^']*'|[^'#0,.;])*)/.source
const PATTERN = new RegExp(`^${SECTION}(?:;${SECTION})?$`)

function affixText(affix: string): string {
  return affix.replace(/''|'((?:[^']|'')*)'|¤¤?/g, (text, quoted?: string) =>
    text[0] === '¤' ? (text === '¤' ? '$' : 'USD') : (quoted ?? text).replaceAll("''", "'"),
  )
}

export function parseDecimalPattern(pattern: string): DecimalPattern {
  const [, prefix, digits, exponent = '', suffix, negativePrefix = '', , , negativeSuffix = ''] =
    PATTERN.exec(pattern) ?? []
  const [, whole, point, fraction = ''] = /^([#0,]*)(\.)?([#0]*)$/.exec(digits ?? '?') ?? []
  if (
    whole === undefined ||
    whole.endsWith(',') ||
    !/^#*0*#*$/.test(digits.replace(/[,.]/g, '')) ||
    /0.*#/.test(whole) ||
    /#0/.test(fraction)
  ) {
    throw new IllegalArgumentException(
      'INVALID_FORMAT.UNEXPECTED_TOKEN',
      `'${pattern}' is not a pattern for format_number, such as '#,##0.00'.`,
    )
  }
  const positive = [affixText(prefix), affixText(suffix)] as const
  const negative = [affixText(negativePrefix), affixText(negativeSuffix)] as const
  const hasNegative = negative.some(Boolean) && negative.join('\0') !== positive.join('\0')
  const unquoted = (prefix + suffix).replace(/'[^']*'/g, '')
  // With a point and no 0, the # next to the point counts as one.
  const implied = point !== undefined && !digits.includes('0') && digits.includes('#')
  return {
    affixes: [positive, hasNegative ? negative : [`-${positive[0]}`, positive[1]]],
    shift: unquoted.includes('%') ? 2 : unquoted.includes('‰') ? 3 : 0,
    groupSize: whole.includes(',') ? whole.length - whole.lastIndexOf(',') - 1 : 0,
    leastWhole: implied && whole ? 1 : whole.replace(/[#,]/g, '').length,
    mostWhole: whole.replaceAll(',', '').length,
    leastFraction: implied && !whole ? 1 : fraction.replaceAll('#', '').length,
    mostFraction: fraction.length,
    alwaysPoint: point !== undefined && (whole === '' || fraction === ''),
    exponentDigits: exponent.length,
  }
}

export function groupDigits(digits: string, size: number): string {
  let text = digits
  for (let end = digits.length - size; size > 0 && end > 0; end -= size)
    text = `${text.slice(0, end)},${text.slice(end)}`
  return text
}

/** A double has two readings: its shortest digits are what is shown, and its exact value settles the rounding. */
export interface Magnitude {
  readonly shown: ScaledInteger
  readonly exact: () => ScaledInteger
}

/** The digits of the magnitude times 10 to the `shift`, rounded half to even to `places` places. */
function roundedDigits({ shown, exact }: Magnitude, shift: number, places: number): string[] {
  const { unscaled, scale } = shown.scale - shift > places ? exact() : shown
  return formatDecimal(rescale(absLong(unscaled), scale - shift, places, 'half_even'), places).split('.')
}

function joined([whole, fraction = '']: string[], pattern: DecimalPattern): string {
  const left = whole.replace(/^0+/, '').padStart(pattern.leastWhole, '0')
  const right = fraction.replace(/0+$/, '').padEnd(pattern.leastFraction, '0')
  return groupDigits(left || (right ? '' : '0'), pattern.groupSize) + (right || pattern.alwaysPoint ? '.' : '') + right
}

function scientific(magnitude: Magnitude, pattern: DecimalPattern): string {
  const { leastWhole, mostWhole, mostFraction, shift } = pattern
  const { unscaled, scale } = magnitude.shown
  const significant = mostWhole + mostFraction
  const unrounded = digitCount(unscaled) - scale + shift
  const digits = roundedDigits(magnitude, shift + significant - unrounded, 0)[0]
  const wholeDigits = unscaled === 0 ? leastWhole : unrounded + digits.length - significant
  const engineering = mostWhole > 1 && mostWhole > leastWhole
  const exponent =
    unscaled === 0 ? 0 : engineering ? Math.floor((wholeDigits - 1) / mostWhole) * mostWhole : wholeDigits - leastWhole
  const split = wholeDigits - exponent
  const leastFraction = Math.max(0, leastWhole + pattern.leastFraction - split)
  const mantissa = joined([digits.slice(0, split), digits.slice(split)], {
    ...pattern,
    groupSize: 0,
    leastWhole: split,
    leastFraction,
  })
  return `${mantissa}E${exponent < 0 ? '-' : ''}${`${Math.abs(exponent)}`.padStart(pattern.exponentDigits, '0')}`
}

/** Without a magnitude, the number is infinite. */
export function writeDecimalPattern(pattern: DecimalPattern, negative: boolean, magnitude?: Magnitude): string {
  const [prefix, suffix] = pattern.affixes[Number(negative)]
  if (!magnitude) return `${prefix}∞${suffix}`
  const digits = pattern.exponentDigits
    ? scientific(magnitude, pattern)
    : joined(roundedDigits(magnitude, pattern.shift, pattern.mostFraction), pattern)
  return prefix + digits + suffix
}
