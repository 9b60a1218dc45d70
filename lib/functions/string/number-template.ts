/** The formats of `to_number` and `to_char`, such as `S$999,990.00`. */
import { AnalysisException } from '../../data/errors/exceptions'
import { absLong, formatDecimal, negateLong, parseDigits } from '../../data/values/decimal-math'
import type { Long } from '../../data/values/long'

export interface NumberTemplate {
  /** `S`, `MI`, `PR` and `$`, as they stand before and after the digits. `PR` begins with `<`. */
  readonly before: readonly string[]
  readonly after: readonly string[]
  /** The runs of digits between the commas. One that begins with 0 is filled with zeros. */
  readonly groups: readonly string[]
  readonly hasPoint: boolean
  readonly scale: number
  readonly precision: number
}

const SHAPE = /^(S|MI)?(\$)?([09,]*)(\.)?([09]*)(S|MI)?(PR)?$/

/** Spark's checks, in its order: the condition, what shows the fault, and the rule. */
const FAULTS: readonly (readonly [string, RegExp, string])[] = [
  ['EMPTY', /^$/, 'it is empty'],
  ['WRONG_NUM_DIGIT', /^[^09,]*$/, 'it needs a 0 or a 9'],
  ['CUR_MUST_BEFORE_DIGIT', /^[^$]*[09,].*\$/, '$ must come before the digits'],
  ['CUR_MUST_BEFORE_DEC', /^[^$]*\..*\$/, '$ must come before the point'],
  ['CONT_THOUSANDS_SEPS', /^[^.]*((?<![09.]),|,(?![09]))/, 'a comma needs digits on both sides'],
  ['THOUSANDS_SEPS_MUST_BEFORE_DEC', /\..*,/, 'a comma cannot follow the point'],
  ['WRONG_NUM_TOKEN', /(\.|S|MI|\$|PR).*\1/, 'each of . S MI $ PR may stand only once'],
]

export function parseTemplate(format: string): NumberTemplate {
  const normal = format.toUpperCase().replaceAll('D', '.').replaceAll('G', ',')
  const [fault, , rule = 'it must be a sign, a $, digits and a sign, in that order'] =
    FAULTS.find(([, shows]) => shows.test(normal)) ?? []
  const parts = fault ? null : SHAPE.exec(normal)
  if (!parts)
    throw new AnalysisException(
      `INVALID_FORMAT.${fault ?? 'UNEXPECTED_TOKEN'}`,
      `'${format}' is not a number format: ${rule}.`,
    )
  const [, signBefore, dollar, whole, point, fraction, signAfter, brackets] = parts
  return {
    before: [brackets && '<', signBefore, dollar].filter(Boolean),
    after: [signAfter, brackets].filter(Boolean),
    groups: whole ? whole.split(',') : [],
    hasPoint: point !== undefined,
    scale: fraction.length,
    precision: whole.replaceAll(',', '').length + fraction.length,
  }
}

const MARK_SYNTAX: Readonly<Record<string, string>> = { '<': '<?', S: '[+-]?', MI: '-?', $: '\\$', PR: '>?' }

/** Gives the unscaled value, or null for text that does not fit. */
export function templateReader({
  before,
  after,
  groups,
  hasPoint,
  scale,
}: NumberTemplate): (text: string) => Long | null {
  const [prefix, suffix] = [before, after].map((marks) => marks.map((mark) => MARK_SYNTAX[mark]).join(''))
  const shape = new RegExp(
    `^${prefix}(${groups.length ? '[\\d,\\s]*' : ''})${hasPoint ? `(?:\\.(${scale ? '[\\d\\s]*' : ''}))?` : ''}${suffix}$`,
  )
  const expected = groups.toReversed()
  return (text) => {
    const parts = shape.exec(text)
    if (!parts || text.startsWith('<') !== text.endsWith('>')) return null
    const [whole, fraction] = [parts[1], parts[2] ?? ''].map((digits) => digits.replace(/\s/g, ''))
    const sizes = whole
      ? whole
          .split(',')
          .map(({ length }) => length)
          .reverse()
      : []
    const fits = expected.every((group, i) =>
      group[0] === '0' ? sizes[i] === group.length : (sizes[i] ?? 0) <= group.length,
    )
    if (!fits || sizes.length > groups.length || fraction.length > scale || !/\d/.test(text)) return null
    const unscaled = parseDigits(whole.replaceAll(',', '') + fraction.padEnd(scale, '0'))
    return (text.match(/[-<]/g)?.length ?? 0) % 2 === 1 ? negateLong(unscaled) : unscaled
  }
}

function groupedDigits(groups: readonly string[], digits: string): string {
  let [text, position] = ['', 0]
  for (const group of groups) {
    if (position > 0) text += /\d$/.test(text) ? ',' : ' '
    const part = digits.slice(position, (position += group.length))
    text += group[0] === '0' ? part.replaceAll(' ', '0') : part
  }
  return text
}

function withMark(text: string, mark: string, negative: boolean): string {
  if (mark === '$') return `${text}$`
  if (mark === '<') return negative ? '<' : ''
  if (!negative && mark !== 'S') return text + (mark === 'PR' ? '  ' : ' ')
  const sign = mark === 'PR' ? '>' : negative ? '-' : '+'
  return text.replace(/\.$/, ' ').replace(/ *$/, (spaces) => sign + spaces)
}

/** A number with too many digits, on either side of the point, is written as `#`s. */
export function writeTemplate(template: NumberTemplate, unscaled: Long, scale: number): string {
  const [whole, fraction = ''] = formatDecimal(absLong(unscaled), scale).split('.')
  const [left, right] = [whole.replace(/^0+/, ''), fraction.replace(/0+$/, '')]
  const width = template.precision - template.scale
  const overflows = left.length > width || right.length > template.scale
  const marked = (text: string, mark: string): string => withMark(text, mark, unscaled < 0)
  let text =
    template.before.reduce(marked, '') +
    groupedDigits(template.groups, overflows ? '#'.repeat(width) : left.padStart(width))
  // Signs move up to the digits, unless a $ is in the way.
  text = text.replace(/([<+-]+)( +)/, '$2$1')
  if (template.hasPoint)
    text = `${text.replace(/ $/, '0')}.${overflows ? '#'.repeat(template.scale) : right.padEnd(template.scale, '0')}`
  return template.after.reduce(marked, text).replace(/\.(?= |$)/, ' ')
}
