import type { Settings } from '../../conf/setting'
import { Double, markFloats } from '../../data/js/double'
import { fromJs, toJs } from '../../data/js/js-values'
import { str } from '../../data/js/repr'
import { type DataType, isFloating, isIntegral } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import type { Udf } from '../../plan/expression'

const USE_ARROW = 'spark.sql.execution.pythonUDF.arrow.enabled'

/** Calls a user's function with one row's arguments. */
export function udfEvaluator({ udf, args, type }: Udf, settings: Settings): (args: Value[]) => Value {
  // A function ported from Python may ask to be told `2.0` from `2`.
  const readers = args.map((arg) => {
    const read = toJs(arg.type, settings)
    return 'takesDoubles' in udf.run ? (value: Value): unknown => markFloats(read(value), arg.type) : read
  })
  const run = udf.run as (...values: unknown[]) => unknown
  const useArrow = udf.useArrow ?? settings[USE_ARROW]?.toLowerCase() !== 'false'
  const convert = fromJs(type, settings, { lenient: !useArrow })
  const coerce = useArrow ? coercionTo(type) : undefined
  const write = coerce ? (result: unknown): Value => convert(coerce(result)) : convert
  if (readers.length !== 1) return (values) => write(run(...values.map((value, i) => readers[i](value))))
  const [read] = readers
  return (values) => write(run(read(values[0])))
}

/** What PySpark lets Arrow convert, where a stricter reading would refuse: 1.5 or '1' as an int, 1 as a boolean. */
function coercionTo(type: DataType): ((result: unknown) => unknown) | undefined {
  if (type.kind === 'boolean') return (result) => (typeof result === 'number' ? result !== 0 : result)
  if (type.kind === 'string') return (result) => (Array.isArray(result) ? str(result) : result)
  if (isFloating(type))
    return (result) => (isText(result, /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i) ? Number(result) : result)
  if (!isIntegral(type)) return undefined
  return (result) => {
    if (typeof result === 'number' || result instanceof Double) return Math.trunc(Number(result)) + 0
    return isText(result, /^-?\d+$/) ? BigInt(result) : result
  }
}

function isText(value: unknown, pattern: RegExp): value is string {
  return typeof value === 'string' && pattern.test(value)
}
