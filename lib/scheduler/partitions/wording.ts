/** `1,234,567`, whatever the host's locale. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',')
}

/** `1 row`, `1,200 rows`. */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${grouped(count)} ${count === 1 ? noun : plural}`
}

/** `7`, or `7–12`. */
export function spanText(first: number, last: number): string {
  return first === last ? String(first) : `${first}–${last}`
}

/** `2.5×`, `140×`. */
export function timesText(ratio: number): string {
  return `${ratio < 10 ? ratio.toFixed(1) : grouped(Math.round(ratio))}×`
}
