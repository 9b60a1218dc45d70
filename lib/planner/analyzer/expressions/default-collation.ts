/** Inside a view with DEFAULT COLLATION, new text has that collation: constants, casts and what functions make afresh. */
import type { Settings } from '../../../conf/setting'
import { notImplemented } from '../../../data/errors/exceptions'
import { collatedString, containsType, type DataType } from '../../../data/types/data-types'
import { definitionOf } from '../../../functions/registry'
import type { Expr } from '../../../plan/expression'

const KEY = 'flintframe.query.defaultCollation'

export function withDefaultCollation(settings: Settings, collation: string = ''): Settings {
  return (settings[KEY] ?? '') === collation ? settings : { ...settings, [KEY]: collation }
}

/** The type, with the default collation for every text that names none. */
export function inDefaultCollation(type: DataType, settings: Settings): DataType {
  if (!settings[KEY]) return type
  const inner = (part: DataType): DataType => inDefaultCollation(part, settings)
  switch (type.kind) {
    case 'string':
      return type.collation || type.namesDefault ? type : collatedString(settings[KEY])
    case 'array':
      return { ...type, element: inner(type.element) }
    case 'map':
      return { ...type, key: inner(type.key), value: inner(type.value) }
    case 'struct':
      return { ...type, fields: type.fields.map((field) => ({ ...field, type: inner(field.type) })) }
    default:
      return type
  }
}

/** A call makes text afresh if its type does not follow from its arguments', or if it is answered by a constant. */
export function callInDefaultCollation(expr: Expr, settings: Settings): Expr {
  if (!settings[KEY] || expr.type.kind !== 'string') return expr
  const definition = expr.kind === 'Call' ? definitionOf(expr.name) : undefined
  const isFresh = definition?.kind === 'scalar' ? typeof definition.returns !== 'function' : expr.kind === 'Literal'
  return isFresh ? { ...expr, type: inDefaultCollation(expr.type, settings) } : expr
}

/** Spark compares such text by its bytes inside the view, and gives it the collation only on the way out. */
export function checkNoDefaultedValues(type: DataType, settings: Settings): void {
  if (settings[KEY] && containsType(type, ({ kind }) => kind === 'string'))
    throw notImplemented('Text in VALUES, in a view with DEFAULT COLLATION', 'Put the VALUES in a view of their own.')
}
