import { Decimal, decimalOf } from './decimal'
import { Double } from './double'
import { CalendarInterval, Time, Timedelta, YearMonthInterval } from './durations'
import { LocalDate, LocalDateTime, PreciseDate } from './js-dates'
import { createRow, isRow, rowNames, rowTypes, rowValues } from './row'
import { VariantVal } from './variant-val'

/** One of our values taken apart, since a structured clone would lose its class. A row's parts may hold more. */
export interface PortableValue {
  readonly tag: string
  readonly parts: readonly unknown[]
}

interface Codec {
  readonly split: (value: object) => readonly unknown[] | undefined
  readonly join: (parts: readonly unknown[]) => unknown
}

function codecOf<Parts extends unknown[], T>(
  valueClass: new (...parts: Parts) => T,
  split: (value: T) => Parts,
): Codec {
  return {
    split: (value) => (value instanceof valueClass ? split(value) : undefined),
    join: (parts) => new valueClass(...(parts as Parts)),
  }
}

function timestampParts(value: LocalDateTime | PreciseDate): [number, number, number?] {
  return [value.getTime(), value.micros, value.nanos]
}

const CODECS: Readonly<Record<string, Codec>> = {
  Row: {
    split: (value) => (isRow(value) ? [rowNames(value), rowValues(value), rowTypes(value)] : undefined),
    join: (parts) => createRow(...(parts as Parameters<typeof createRow>)),
  },
  Decimal: {
    split: (value) => (value instanceof Decimal ? [value.unscaled, value.scale] : undefined),
    join: (parts) => decimalOf(...(parts as Parameters<typeof decimalOf>)),
  },
  Double: codecOf(Double, ({ value }): [number] => [value]),
  LocalDate: codecOf<[number], LocalDate>(LocalDate, (value) => [value.getTime()]),
  LocalDateTime: codecOf(LocalDateTime, timestampParts),
  PreciseDate: codecOf(PreciseDate, timestampParts),
  Time: codecOf(Time, ({ nanosOfDay }): [number] => [nanosOfDay]),
  Timedelta: codecOf(Timedelta, ({ totalMicroseconds }): [number | bigint] => [totalMicroseconds]),
  YearMonthInterval: codecOf(YearMonthInterval, ({ months }): [number] => [months]),
  CalendarInterval: codecOf(CalendarInterval, (value): [number, number, number | bigint] => [
    value.months,
    value.days,
    value.microseconds,
  ]),
  VariantVal: codecOf(VariantVal, ({ value, metadata }): [Uint8Array, Uint8Array] => [value, metadata]),
}
const TAGS = Object.keys(CODECS)

/** `undefined` for anything but a row, a decimal and our other value classes. */
export function toPortable(value: object): PortableValue | undefined {
  for (const tag of TAGS) {
    const parts = CODECS[tag].split(value)
    if (parts) return { tag, parts }
  }
  return undefined
}

export function fromPortable({ tag, parts }: PortableValue): unknown {
  return CODECS[tag].join(parts)
}
