import { ArithmeticException } from '../../data/errors/exceptions'
import { type DataType, sqlString } from '../../data/types/data-types'
import type { Long } from '../../data/values/long'
import type { CastMode } from '../../plan/expression'
import { failWith } from '../../semantics/casts/cast-failures'
import { isAnsiInterval } from '../../semantics/type-rules/cast-rules'
import { rangeTestOf, wrapperOf } from '../../semantics/type-rules/integers'

export function arithmeticOverflow(
  operation: string,
  type: DataType,
  condition = 'ARITHMETIC_OVERFLOW',
): ArithmeticException {
  return new ArithmeticException(condition, `The result of ${operation} does not fit ${sqlString(type)}.`)
}

/** Passes an exact result that fits `type`. Otherwise it throws, wraps or gives null. Intervals never wrap. */
export function overflowGuard(
  operation: string,
  type: DataType,
  mode: CastMode,
  condition?: string,
): (exact: Long) => Long | null {
  if (mode === 'legacy' && !isAnsiInterval(type)) return wrapperOf(type)
  const fits = rangeTestOf(type)
  const fail = failWith(mode === 'try' ? mode : 'ansi', () => arithmeticOverflow(operation, type, condition))
  return (exact) => (fits(exact) ? exact : fail(exact))
}

/** What `/`, `div`, `%` and `pmod` give for a divisor of zero. */
export function zeroDivisor(operation: string, mode: CastMode): () => null {
  const [condition, lenient] =
    operation === '/' || operation === 'div' ? ['DIVIDE_BY_ZERO', 'try_divide'] : ['REMAINDER_BY_ZERO', 'try_mod']
  return failWith<void>(
    mode,
    () => new ArithmeticException(condition, `The divisor of ${operation} is zero. ${lenient} gives NULL instead.`),
  )
}
