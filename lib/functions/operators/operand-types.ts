import { readSetting } from '../../conf/setting'
import { ANSI } from '../../conf/settings/sql-settings'
import { type DataType, DOUBLE, isIntegral, isNumeric, sameType } from '../../data/types/data-types'
import type { ArgType } from '../../semantics/type-rules/coercion'
import { widerType, widerTypeWithoutStrings } from '../../semantics/type-rules/common-type'
import { decimalForOperand } from '../../semantics/type-rules/decimal-types'
import { typeMismatch } from '../call-errors'
import type { CallSite } from '../definition'

export interface OperandRule {
  readonly accepts: (type: DataType) => boolean
  /** Completes "it works on …". */
  readonly expected: string
  /** What two untyped NULLs become. */
  readonly usual: DataType
  /** A type that the operator never works in, such as INT for `/`, and what it takes instead. */
  readonly promote?: (type: DataType) => DataType
}

export const NUMBERS: OperandRule = { accepts: isNumeric, expected: 'numbers', usual: DOUBLE }

/** Casts both sides of an arithmetic operator to one type. Decimals keep their own precisions and scales. */
export function operandTypes(rule: OperandRule): (call: CallSite) => readonly ArgType[] {
  return (call) => {
    const [left, right] = call.args
    const [a, b] = withoutStrings(call)
    const common = a.kind === 'null' && b.kind === 'null' ? rule.usual : widerTypeWithoutStrings([a, b], call.settings)
    const type = common && (rule.promote?.(common) ?? common)
    if (!type || !rule.accepts(type)) {
      const widened = a.kind === 'decimal' && b.kind === 'decimal'
      if (sameType(a, b) || widened) throw typeMismatch('BINARY_OP_WRONG_TYPE', call, `it works on ${rule.expected}.`)
      throw typeMismatch('BINARY_OP_DIFF_TYPES', call, `it works on ${rule.expected} with a type in common.`)
    }
    if (type.kind !== 'decimal') return [{ castTo: type }]
    return [left, right].map((arg) => ({
      castTo: isIntegral(arg.type) || arg.type.kind === 'decimal' ? decimalForOperand(arg) : type,
    }))
  }
}

/** A string is read as a double, or in ANSI mode as what suits the other side. */
function withoutStrings({ args, settings }: CallSite): DataType[] {
  const types = args.map((arg) => arg.type)
  if (!types.some(({ kind }) => kind === 'string')) return types
  if (!readSetting(settings, ANSI)) return types.map((type) => (type.kind === 'string' ? DOUBLE : type))
  const common = widerType(types, settings)
  return common ? [common, common] : types
}
