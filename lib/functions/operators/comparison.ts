import { readSetting } from '../../conf/setting'
import { COMPARE_DATETIME_AS_TEXT } from '../../conf/settings/legacy-settings'
import { ANSI } from '../../conf/settings/sql-settings'
import {
  BOOLEAN,
  type DataType,
  type DecimalType,
  isIntegral,
  isNumeric,
  isOrderable,
  LONG,
  withoutNanos,
} from '../../data/types/data-types'
import { powerOfTen, rescale } from '../../data/values/decimal-math'
import type { Value } from '../../data/values/engine-values'
import { fitsInt64, type Long } from '../../data/values/long'
import { type Expr, type Literal, literal } from '../../plan/expression'
import { type Comparator, comparatorOf, keyOf } from '../../semantics/ordering/comparators'
import { comparisonType } from '../../semantics/type-rules/coercion'
import { type ArgType } from '../../semantics/type-rules/coercion'
import { sameShape } from '../../semantics/type-rules/common-type'
import { typeMismatch } from '../call-errors'
import { infix, type Thunk } from '../call-shapes'
import { commonArgType } from '../common-argument-type'
import { type CallSite, defineRewrite, defineScalar, type ExprBuilder, type ScalarFunction } from '../definition'

function requireOrderable(call: CallSite, type: DataType): readonly ArgType[] {
  if (!isOrderable(type)) throw typeMismatch('INVALID_ORDERING_TYPE', call, 'such values cannot be compared.')
  return [{ castTo: type }]
}

/** The string's type, where a legacy setting compares with it as text. Equality with a timestamp is exempt. */
function legacyTextType({ name, args, settings }: CallSite): DataType | undefined {
  const text = args.find(({ type }) => type.kind === 'string')
  if (!text || readSetting(settings, ANSI) || !readSetting(settings, COMPARE_DATETIME_AS_TEXT)) return undefined
  const kinds = args.map(({ type }) => withoutNanos(type).kind)
  return kinds.includes('date') || (kinds.includes('timestamp') && /^[<>]=?$/.test(name)) ? text.type : undefined
}

function comparedTypes(call: CallSite): readonly ArgType[] {
  const [left, right] = call.args
  const type = sameShape(left.type, right.type)
    ? left.type
    : (legacyTextType(call) ?? comparisonType(left, right, call.settings))
  if (!type) throw typeMismatch('BINARY_OP_DIFF_TYPES', call, 'the two sides have no type in common.')
  const types = requireOrderable(call, type)
  return sameShape(left.type, right.type) ? ['any'] : types
}

/** Outside ANSI mode a boolean may also equal a number, as 0 or 1. */
function equatedTypes(call: CallSite): readonly ArgType[] {
  const types = call.args.map((arg) => arg.type)
  const number = types.find(isNumeric)
  const mixed = number && types.some(({ kind }) => kind === 'boolean') && !readSetting(call.settings, ANSI)
  return mixed ? [{ castTo: number }] : comparedTypes(call)
}

/** Outside ANSI mode, `flag = 1` is the flag and `flag = 0` its negation. */
function flagEquality({ name, args, settings }: CallSite, build: ExprBuilder): Expr | undefined {
  const flag = args.find(({ type }) => type.kind === 'boolean')
  const number = args.find(({ type }) => isNumeric(type))
  if (!flag || number?.kind !== 'Literal' || readSetting(settings, ANSI)) return undefined
  const one = number.type.kind === 'decimal' ? powerOfTen(number.type.scale) : 1
  if (number.value !== one && number.value !== 0) return undefined
  const holds = number.value === 0 ? build.call('not', flag) : flag
  return name === '<=>' ? build.call('and', build.call('isnotnull', flag), holds) : holds
}

/** An integer is ordered against a decimal literal as against the whole number beside it: `n > 1.5` is `n > 1`. */
function wholeNumberBound({ name, args }: CallSite, build: ExprBuilder): Expr | undefined {
  const position = args.findIndex(
    ({ kind, type }, i) => kind === 'Literal' && type.kind === 'decimal' && isIntegral(args[1 - i].type),
  )
  if (position < 0) return undefined
  const { value, type } = args[position] as Literal
  if (value === null) return undefined
  const roundsDown = (name === '>' || name === '<=') === (position === 1)
  const bound = rescale(value as Long, (type as DecimalType).scale, 0, roundsDown ? 'floor' : 'ceiling')
  return fitsInt64(bound) ? build.call(name, ...args.with(position, literal(bound, LONG))) : undefined
}

function comparison(
  name: string,
  meaning: string,
  example: [string, string],
  holds: (order: number) => boolean,
): ScalarFunction {
  return defineScalar({
    name,
    doc: `Whether the left side is ${meaning} the right. NULL if either is NULL.`,
    examples: Object.fromEntries([example]),
    params: 'left, right',
    delegate: wholeNumberBound,
    args: comparedTypes,
    returns: BOOLEAN,
    display: infix(name),
    prepare({ args }) {
      const compare = comparatorOf(args[0].type)
      return (a: Value, b: Value) => holds(compare(a, b))
    },
  })
}

export const equal: ScalarFunction = {
  ...comparison('=', 'equal to', ["double('NaN') = double('NaN')", 'true'], (order) => order === 0),
  aliases: ['=='],
  delegate: flagEquality,
  args: equatedTypes,
}
export const less = comparison('<', 'less than', ["'Z' < 'a'", 'true'], (order) => order < 0)
export const lessOrEqual = comparison('<=', 'at most', ['2 <= 2.0', 'true'], (order) => order <= 0)
export const greater = comparison('>', 'greater than', ['array(2) > array(1, 9)', 'true'], (order) => order > 0)
export const greaterOrEqual = comparison('>=', 'at least', ['1 >= NULL', 'NULL'], (order) => order >= 0)

export const notEqual = defineRewrite({
  name: '!=',
  aliases: ['<>'],
  doc: 'Whether the two sides differ. NULL if either is NULL.',
  examples: { '1 != 2': 'true' },
  params: 'left, right',
  args: ['any'],
  display: ([left, right]) => `(NOT (${left} = ${right}))`,
  rewrite: ({ args }, build) => build.call('not', build.call('=', ...args)),
})

export const nullSafeEqual = defineScalar({
  name: '<=>',
  doc: 'Whether the two sides are equal, where NULL equals NULL and nothing else.',
  examples: { 'NULL <=> NULL': 'true', '1 <=> NULL': 'false' },
  params: 'left, right',
  delegate: flagEquality,
  args: equatedTypes,
  returns: BOOLEAN,
  nullable: false,
  nulls: 'accept',
  display: infix('<=>'),
  prepare({ args }) {
    const compare = comparatorOf(args[0].type)
    return (a: Value, b: Value) => (a === null || b === null ? a === b : compare(a, b) === 0)
  },
})

export const equalNull = defineRewrite({
  name: 'equal_null',
  doc: 'Whether the two values are equal, where NULL equals NULL and nothing else.',
  examples: { 'equal_null(NULL, 7)': 'false' },
  params: 'col1, col2',
  args: ['any'],
  rewrite: ({ args }, build) => build.call('<=>', ...args),
})

export const between = defineRewrite({
  name: 'between',
  doc: 'Whether a value lies between two bounds, both included.',
  examples: { '3 BETWEEN 1 AND 3': 'true' },
  params: 'input, lower, upper',
  args: ['any'],
  rewrite: ({ args: [input, lower, upper] }, build) =>
    build.share(input, (value) => build.call('and', build.call('>=', value, lower), build.call('<=', value, upper))),
})

export const isIn = defineScalar({
  name: 'in',
  doc: 'Whether a value equals one in a list. NULL if it matches none and it, or one in the list, is NULL.',
  examples: { '2 IN (1, 2)': 'true', '3 IN (1, NULL)': 'NULL' },
  params: 'value, ...list',
  args(call) {
    const { type } = call.args[0]
    if (!call.args.every((arg) => sameShape(arg.type, type))) return requireOrderable(call, commonArgType(call))
    requireOrderable(call, type)
    return ['any']
  },
  returns: BOOLEAN,
  nulls: 'lazy',
  display: ([value, ...list]) => `(${value} IN (${list.join(', ')}))`,
  prepare({ args: [value, ...list] }) {
    if (list.length === 0) return () => false
    if (value.type.kind === 'string' && value.type.collation) return inByComparing(comparatorOf(value.type))
    const key = keyOf(value.type)
    const constants = new Set(list.flatMap((item) => (item.kind === 'Literal' ? [key(item.value)] : [])))
    const computed = list.flatMap((item, i) => (item.kind === 'Literal' ? [] : [i]))
    return (probe: Thunk, ...items: Thunk[]) => {
      const wanted = key(probe())
      if (wanted === null) return null
      if (constants.has(wanted)) return true
      let sawNull = constants.has(null)
      for (const position of computed) {
        const item = key(items[position]())
        if (item === wanted) return true
        sawNull ||= item === null
      }
      return sawNull ? null : false
    }
  },
})

/** IN for text in a collation, which may have no keys. */
function inByComparing(compare: Comparator): (probe: Thunk, ...items: Thunk[]) => boolean | null {
  return (probe, ...items) => {
    const wanted = probe()
    if (wanted === null) return null
    const values = items.map((item) => item())
    return values.some((item) => item !== null && compare(wanted, item) === 0) || (values.includes(null) ? null : false)
  }
}
