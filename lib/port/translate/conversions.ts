/** How a value of one type is written where Python would use it as another. */
import { isWhole } from '../../data/js/double'
import {
  Level,
  atom,
  cast,
  helper,
  infix,
  libraryCall,
  method,
  operand,
  pin,
  property,
  quote,
  retyped,
  type Code,
} from '../output/code'
import { runtime } from '../output/marks'
import type { Expr } from '../syntax/ast'
import {
  BOOL,
  INT,
  STR,
  UNKNOWN,
  containerOf,
  holdsFloat,
  holdsNamedTuple,
  holdsTuple,
  isArray,
  isNumber,
  isObject,
  isUnknown,
  itemOf,
  listOf,
  losesShape,
  shapeText,
  type Type,
} from '../types'

/** Whether JavaScript's truth is Python's for the type. */
export function hasPlainTruth(type: Type): boolean {
  if (type.kind === 'object') return !/^(Column|Row|StructType|Decimal|Timedelta)$/.test(type.name)
  if (type.kind === 'instance') return !type.node.body.some((each) => each.kind === 'Def' && each.name === '__len__')
  return isNumber(type) || ['bool', 'str', 'none', 'function', 'rdd'].includes(type.kind)
}

/** The value as the test of an `if`. */
export function truthOf(code: Code): Code {
  const { type } = code
  if (hasPlainTruth(type)) return code
  const size = type.nullable
    ? undefined
    : isArray(type)
      ? 'length'
      : type.kind === 'dict' || type.kind === 'set'
        ? 'size'
        : undefined
  return size ? infix(property(code, size, INT), '>', atom('0', INT), BOOL) : helper('bool', [plain(code)], BOOL)
}

/** For a place where `1.0` and `1` do the same. */
export function plain(code: Code): Code {
  return code.property ? atom(code.property, code.type) : code
}

/** For a place that takes only one type: a value of unknown type is taken to be of it. */
export function assumed(code: Code, type: Type): Code {
  if (!isUnknown(code.type)) return code
  return code.property ? cast(plain(code), type) : retyped(code, type)
}

/** A tuple's items are about to lose their own types. */
const evened = (code: Code): Code =>
  code.type.kind === 'tuple' && losesShape(code.type.items) ? withMarkedFloats(code) : code

export function iterableOf(given: Code): Code {
  const code = evened(given)
  const type = containerOf('iterator', itemOf(code.type))
  if (code.type.kind === 'dict') return method(code, 'keys', [], type)
  const isSetOfInts = code.type.kind === 'set' && code.type.item.kind === 'int'
  if (isUnknown(code.type) || isObject(code.type, 'Row') || isObject(code.type, 'DataType') || isSetOfInts)
    return helper('iterate', [plain(code)], type)
  return code.type.nullable ? cast(code, type) : pin(code)
}

const FRESH_CALL = /^\.(collect|take|map|filter|sorted|zip|enumerate)\W[^]*\)\W?$/

/** The items as an array, which is a new one if `copies` is set. */
export function arrayOf(given: Code, copies = false): Code {
  const code = evened(given)
  const type = listOf(itemOf(code.type))
  if (isUnknown(code.type) || isObject(code.type, 'Row')) return helper('list', [plain(code)], type)
  const isFresh =
    code.type.kind === 'range' || FRESH_CALL.test(code.chain?.links.at(-1) ?? code.text.replace(runtime(''), '.'))
  if (isArray(code.type) && (!copies || isFresh)) return code.type.kind === 'list' ? code : retyped(pin(code), type)
  return atom(`[...${operand(iterableOf(code), Level.Or)}]`, type)
}

/** The argument that tells the runtime about a value's tuples and floats, if it has any. */
export function shapeArguments({ type }: Code): string[] {
  return type.kind !== 'rdd' && (holdsFloat(type) || holdsTuple(type) || holdsNamedTuple(type))
    ? [quote(shapeText(type))]
    : []
}

/** Python's `str` of the value. */
export function textOf(code: Code): Code {
  return code.type.kind === 'str' && !code.type.nullable ? code : helper('str', [code, ...shapeArguments(code)], STR)
}

export function reprOf(code: Code): Code {
  return helper('repr', [code, ...shapeArguments(code)], STR)
}

/** The value with its whole floats marked, for a place that does not know its type. */
export function withMarkedFloats(code: Code): Code {
  const { type } = code
  if (!holdsFloat(type)) return code
  if (type.kind === 'float' && !type.nullable) {
    const literal = code.text
    const isFraction = /^-?([\d.e+-]+|NaN|Infinity)$/.test(literal) && !isWhole(Number(literal))
    return isFraction ? code : libraryCall('double', [code.text.replace(/^(-?\d+)\.0$/, '$1')], UNKNOWN)
  }
  return reshaped('doubles', code, withoutFloats(type))
}

export function withoutFloats(type: Type): Type {
  if (type.kind === 'tuple') return { ...type, items: type.items.map(withoutFloats) }
  if (type.kind === 'dict') return { ...type, key: withoutFloats(type.key), value: withoutFloats(type.value) }
  return 'item' in type ? { ...type, item: withoutFloats(type.item) } : type.kind === 'float' ? UNKNOWN : type
}

/** Passes the value, or each element of an RDD, through a function of the runtime that takes its shape. */
function reshaped(name: string, code: Code, result: Type): Code {
  const { type } = code
  if (type.kind !== 'rdd') return helper(name, [code, quote(shapeText(type))], result)
  return method(code, 'map', [`(row) => ${runtime(name)}(row, ${quote(shapeText(type.item))})`], result)
}

/** Rows from which Spark will infer a schema, to which a tuple within a row is a struct and a list is an array. */
export function withStructs(rows: Code): Code {
  const row = itemOf(rows.type)
  const fields = row.kind === 'tuple' ? row.items : [row.kind === 'dict' ? row.value : itemOf(row)]
  return fields.some(holdsTuple) ? reshaped('structs', rows, UNKNOWN) : rows
}

/** Whether evaluating it twice does no harm. */
export function isSimple(node: Expr): boolean {
  if (node.kind === 'Attribute') return isSimple(node.owner)
  if (node.kind === 'Subscript') return isSimple(node.owner) && isSimple(node.index)
  if (node.kind === 'Unary') return isSimple(node.operand)
  return ['Name', 'Int', 'Float', 'Str', 'Constant'].includes(node.kind)
}

/** The value of a number that is written out, with its sign. */
export function literalNumber(node: Expr | undefined): number | undefined {
  if (node?.kind === 'Int' || node?.kind === 'Float') return Number(node.value)
  const size = node?.kind === 'Unary' && node.operator === '-' ? literalNumber(node.operand) : undefined
  return size === undefined ? undefined : -size
}
