import { AnalysisException } from '../../data/errors/exceptions'
import { INT, STRING, isNumeric, sameType, type DataType } from '../../data/types/data-types'
import { bindCast } from '../../functions/bind'
import { literal, type Expr } from '../../plan/expression'
import { quoteName } from '../../plan/names'
import { canStoreAssign, canUpCast } from '../../semantics/type-rules/cast-rules'
import type { Context } from '../analyzer/analysis-context'
import { typeName } from '../analyzer/analysis-errors'
import { withoutLengths } from '../analyzer/expressions/char-types'
import { fieldValues, mapElements, rebuildStruct } from '../analyzer/expressions/nested-fields'

export function incompatibleData(reason: string, message: string): AnalysisException {
  return new AnalysisException(`INCOMPATIBLE_DATA_FOR_TABLE.${reason}`, message)
}

/** A value as the table's column at `path` stores it. Only safe casts are made, and they fail rather than lose digits. */
export function storedAs(context: Context, value: Expr, to: DataType, path: readonly string[], byName: boolean): Expr {
  const { build, settings } = context
  const from = value.type
  if (from.kind === 'struct' && to.kind === 'struct') {
    const own = fieldValues(context, value, from.fields)
    if (own.length > to.fields.length)
      throw incompatibleData('EXTRA_STRUCT_FIELDS', `${quoteName(path)} has fewer fields than its value.`)
    const fields = to.fields.map(({ name, type }, i) => {
      const source = byName ? own.find((field) => context.sameName(field.name, name)) : own[i]
      if (!source)
        throw incompatibleData(
          byName ? 'CANNOT_FIND_DATA' : 'STRUCT_MISSING_FIELDS',
          `There is no value for ${quoteName([...path, name])}.`,
        )
      return { name, value: storedAs(context, source.value, type, [...path, name], byName) }
    })
    const unchanged = fields.every((field, i) => field.value === own[i].value && field.name === own[i].name)
    return unchanged ? value : rebuildStruct(context, value, fields)
  }
  if (from.kind === 'array' && to.kind === 'array') {
    return mapElements(context, value, (element) =>
      storedAs(context, element, to.element, [...path, 'element'], byName),
    )
  }
  const plain = withoutLengths(to)
  if (from.kind === 'map' && to.kind === 'map' && canStoreAssign(from.key, withoutLengths(to.key))) {
    return context.cast(
      mapElements(context, value, (inner) => storedAs(context, inner, to.value, [...path, 'value'], byName)),
      plain,
    )
  }
  const losesDigits = from.kind === 'time' && to.kind === 'time' && to.precision < from.precision
  if (from.kind === 'map' || losesDigits || !canStoreAssign(from, plain)) {
    throw incompatibleData(
      'CANNOT_SAFELY_CAST',
      `${quoteName(path)} is ${typeName(to)}, and cannot safely take ${typeName(from)}. Cast it first.`,
    )
  }
  const cast = sameType(from, plain) ? value : bindCast(value, plain, settings, 'ansi')
  if (to.kind === 'string' && to.bound) return build.call(`fit_${to.bound.kind}`, cast, literal(to.bound.length, INT))
  const mayOverflow = cast !== value && isNumeric(from) && isNumeric(to) && !canUpCast(from, to)
  return mayOverflow ? build.call('check_overflow_in_insert', cast, literal(quoteName(path), STRING)) : cast
}
