import { AnalysisException, IllegalArgumentException } from '../data/errors/exceptions'
import { sqlString } from '../data/types/data-types'
import type { TypeClass } from '../semantics/type-rules/coercion'
import type { ArgType } from '../semantics/type-rules/coercion'
import type { CallSite, FunctionDefinition } from './definition'

type NamedCall = Pick<CallSite, 'name' | 'args'>

const CLASS_NAMES: Readonly<Record<TypeClass, string>> = {
  any: 'any value',
  numeric: 'a number',
  integral: 'an integer',
  decimal: 'a DECIMAL',
  anyTimestamp: 'a timestamp',
  anyTime: 'a TIME',
  yearMonthInterval: 'a year-month interval',
  dayTimeInterval: 'a day-time interval',
  array: 'an ARRAY',
  map: 'a MAP',
  struct: 'a STRUCT',
  orderable: 'a value that can be ordered',
}

function describeArgType(type: ArgType): string {
  if (typeof type === 'string') return CLASS_NAMES[type]
  if ('castTo' in type) return sqlString(type.castTo)
  return 'kind' in type ? sqlString(type) : type.map(describeArgType).join(' or ')
}

/** `DATATYPE_MISMATCH.<subclass>`. The message goes on from the call's name and argument types. */
export function typeMismatch(subclass: string, call: NamedCall, message: string): AnalysisException {
  const types = call.args.map((arg) => sqlString(arg.type))
  const infix = /^\W+$/.test(call.name) && types.length === 2
  const signature = infix ? types.join(` ${call.name} `) : `${call.name}(${types.join(', ')})`
  return new AnalysisException(`DATATYPE_MISMATCH.${subclass}`, `Cannot resolve ${signature}: ${message}`, {
    parameters: { functionName: call.name },
  })
}

/** `position` counts from 0. */
export function unexpectedInputType(call: NamedCall, position: number, expected: ArgType): AnalysisException {
  const actual = sqlString(call.args[position].type)
  const message = `argument ${position + 1} must be ${describeArgType(expected)}, but it is ${actual}.`
  return typeMismatch('UNEXPECTED_INPUT_TYPE', call, message)
}

export function nonConstantArgument(
  call: NamedCall,
  position: number,
  condition?: FunctionDefinition['notConstant'],
): Error {
  const message = `argument ${position + 1} must be a constant.`
  if (typeof condition === 'function') return condition(call.name, message)
  return condition
    ? new AnalysisException(condition, `${call.name}: ${message}`)
    : typeMismatch('NON_FOLDABLE_INPUT', call, message)
}

/** `expected` completes "takes … arguments": `2`, `1 to 3`, `an even number of`. */
export function wrongArgumentCount(call: NamedCall, expected: string): AnalysisException {
  const message = `${call.name} takes ${expected} argument${/(^|least )1$/.test(expected) ? '' : 's'}, but was given ${call.args.length}.`
  return new AnalysisException('WRONG_NUM_ARGS.WITHOUT_SUGGESTION', message, {
    parameters: { functionName: call.name, expectedNum: expected, actualNum: String(call.args.length) },
  })
}

/** `INVALID_PARAMETER_VALUE.<subclass>`, for a value that turns out to be wrong while the query runs. */
export function invalidParameter(
  subclass: string,
  functionName: string,
  message: string,
  errorClass = IllegalArgumentException,
): IllegalArgumentException {
  return new errorClass(`INVALID_PARAMETER_VALUE.${subclass}`, `${functionName}: ${message}`, {
    parameters: { functionName },
  })
}
