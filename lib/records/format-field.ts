import { readSetting } from '../conf/setting'
import { TIME_PARSER_POLICY } from '../conf/settings/dialect-settings'
import type { DataType } from '../data/types/data-types'
import { formatDecimalScientific } from '../data/values/decimal-math'
import type { Value } from '../data/values/engine-values'
import type { Long } from '../data/values/long'
import { lazy } from '../host/index'
import { prettyText } from '../semantics/casts/cast-to-text'
import type { FormatOptions } from './format-options'
import { patternOption, zoneOption } from './temporal-options'

const datetimePatterns = lazy<typeof import('../semantics/time/datetime-patterns')>(() =>
  require('../semantics/time/datetime-patterns'),
)

const REMEMBERED_DATES = 1 << 16
const DEFAULT_PATTERNS = {
  timestamp: "yyyy-MM-dd'T'HH:mm:ss.SSSXXXXX",
  timestamp_ntz: "yyyy-MM-dd'T'HH:mm:ss.SSS",
  date: undefined,
  time: undefined,
}

/** How Spark's text formats spell a value that is not null. */
export function textFormatter(type: DataType, options: FormatOptions): (value: Value) => string {
  const format = plainFormatter(type, options)
  if (type.kind !== 'date') return format
  // Dates repeat, and the calendar's arithmetic is slow.
  const known = new Map<Value, string>()
  return (value) => {
    let text = known.get(value)
    if (text === undefined && known.size >= REMEMBERED_DATES) known.clear()
    if (text === undefined) known.set(value, (text = format(value)))
    return text
  }
}

/** Legacy patterns cannot write the seconds of an offset. */
function defaultPattern(kind: keyof typeof DEFAULT_PATTERNS, { settings }: FormatOptions): string | undefined {
  const pattern = DEFAULT_PATTERNS[kind]
  return readSetting(settings, TIME_PARSER_POLICY) === 'LEGACY' ? pattern?.replace('XXXXX', 'XXX') : pattern
}

function plainFormatter(type: DataType, options: FormatOptions): (value: Value) => string {
  const { kind } = type
  if (kind === 'decimal') return (value) => formatDecimalScientific(value as Long, type.scale)
  if (kind === 'nano_timestamp') {
    const pattern = patternOption(type.base, options) ?? DEFAULT_PATTERNS[type.base]
    const format = datetimePatterns().nanoFormatterFor(pattern, type, zoneOption(options), options.settings)
    return (value) => format(value as Long)
  }
  if (kind === 'date' || kind === 'timestamp' || kind === 'timestamp_ntz' || kind === 'time') {
    const pattern = patternOption(kind, options) ?? defaultPattern(kind, options)
    if (pattern !== undefined) {
      const { formatterFor } = datetimePatterns()
      const format = formatterFor(pattern, kind, zoneOption(options), options.settings)
      return (value) => format(value as Long)
    }
  }
  return prettyText(type, options.settings)
}
