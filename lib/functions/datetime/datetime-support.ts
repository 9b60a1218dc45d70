/** What the definitions in this folder share. */
import { readSetting } from '../../conf/setting'
import { ANSI } from '../../conf/settings/sql-settings'
import { ArithmeticException, DateTimeException } from '../../data/errors/exceptions'
import { type DataType, isNanoTimestamp, withoutNanos } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import type { Expr } from '../../plan/expression'
import { orNull } from '../../semantics/casts/cast-failures'
import { sessionZone, UTC, type Zone } from '../../semantics/time/zones'
import type { ArgType } from '../../semantics/type-rules/coercion'
import type { CallSite } from '../definition'

/** The zone in which values of `type` show their wall-clock time. */
export function zoneFor(type: DataType, { settings }: CallSite): Zone {
  return withoutNanos(type).kind === 'timestamp' ? sessionZone(settings) : UTC
}

/** The `args` of a function that also takes a nanosecond timestamp first, of which it needs only the microseconds. */
export function droppingNanos(first: ArgType, ...rest: ArgType[]): (call: CallSite) => ArgType[] {
  return ({ args }) => [
    args[0] && isNanoTimestamp(args[0].type) ? { castTo: withoutNanos(args[0].type) } : first,
    ...rest,
  ]
}

/** `arg` as it is, if it is a nanosecond timestamp; otherwise `usual`. */
export function nanosOr(arg: Expr, usual: ArgType): ArgType {
  return isNanoTimestamp(arg.type) ? arg.type : usual
}

/** Whether a bad value is an error, rather than NULL. */
export function isStrict({ name, settings }: CallSite): boolean {
  return !name.startsWith('try_') && readSetting(settings, ANSI)
}

/** The nullability of a function that gives NULL for a bad value unless it `isStrict`. */
export function nullableUnlessStrict(call: CallSite): boolean {
  return !isStrict(call) || call.args.some((arg) => arg.nullable)
}

export function orNullUnlessStrict<Args extends unknown[]>(
  call: CallSite,
  compute: (...args: Args) => Value,
): (...args: Args) => Value {
  return isStrict(call) ? compute : orNull(compute)
}

/** A generated name that spells out the arguments that were left out. `defaults` are those of the last parameters. */
export function showingDefaults(
  name: string,
  count: number,
  defaults: readonly string[],
): (args: readonly string[]) => string {
  return (args) => `${name}(${[...args, ...defaults.slice(defaults.length - count + args.length)].join(', ')})`
}

export function checkField(name: string, value: number, min: number, max: number): void {
  if (value >= min && value <= max) return
  const message = `The ${name} must be from ${min} to ${max}, but is ${value}.`
  throw new DateTimeException('DATETIME_FIELD_OUT_OF_BOUNDS.WITHOUT_SUGGESTION', message)
}

export function intervalOverflow(): ArithmeticException {
  return new ArithmeticException('INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION', 'The interval is too long.')
}
