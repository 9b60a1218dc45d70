/** The datetime patterns that some texts may have been written in. The caller tries each, so a wrong one does no harm. */

const CLOCK = /(\d\d?):\d\d(:\d\d)?(?:([.,])(\d{1,9}))?(?:( ?)([AP]M))?(?:( ?)(Z|[+-]\d\d:?\d\d|[A-Z]{3,4}))?$/i

/** Two patterns where the day and the month could be either way round, the day first. */
export function patternsFor(texts: readonly string[]): string[] {
  const [text] = texts
  if (/^\d{14}$/.test(text)) return ['yyyyMMddHHmmss']
  const clock = CLOCK.exec(text)
  const [, date, gap] = /^(.*?)(,? |T|:|)$/s.exec(text.slice(0, clock?.index))!
  const isPadded = !texts.some((other) => /(?<![\d:])\d(?!\d)/.test(other.replace(/:\d\d[.,]\d+/, '')))
  const time = clock ? (gap === 'T' ? "'T'" : gap) + clockPattern(clock, isPadded) : ''
  return datePatterns(date, isPadded).map((pattern) => pattern + time)
}

function clockPattern(match: RegExpExecArray, isPadded: boolean): string {
  const [, , seconds, point, fraction, halfGap, half, zoneGap, zone] = match
  const zoneLetters = /^Z$|:/i.test(zone) ? 'XXX' : /\d/.test(zone) ? 'XX' : 'z'
  return [
    (half ? 'h' : 'H').repeat(isPadded ? 2 : 1),
    seconds ? ':mm:ss' : ':mm',
    fraction ? point + 'S'.repeat(fraction.length) : '',
    half ? `${halfGap}a` : '',
    zone ? zoneGap + zoneLetters : '',
  ].join('')
}

function datePatterns(text: string, isPadded: boolean): string[] {
  if (text === '') return ['']
  if (/^\d{8}$/.test(text)) return /^(19|20)\d\d[01]/.test(text) ? ['yyyyMMdd'] : ['ddMMyyyy', 'MMddyyyy']
  const match = /^(\d+|[a-z]+)([-/., ]+)(\d+|[a-z]+)([-/., ]+)(\d+)$/i.exec(text)
  if (!match) return []
  const [, first, firstGap, second, secondGap, third] = match
  const word = [first, second].find((part) => /\D/.test(part))
  const day = isPadded ? 'dd' : 'd'
  const year = third.length === 2 ? 'yy' : 'yyyy'
  const months = word ? ['MMM', 'MMMM'] : [isPadded ? 'MM' : 'M']
  const orders = months.flatMap((month) =>
    /^\d{4}$/.test(first)
      ? [['yyyy', month, day]]
      : [
          [day, month, year],
          [month, day, year],
        ],
  )
  return orders.map(([a, b, c]) => a + firstGap + b + secondGap + c)
}
