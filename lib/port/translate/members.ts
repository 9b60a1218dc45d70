/** Attributes and subscripts. */
import { rddProperty } from '../library/rdd'
import { checkMember } from '../library/reflection'
import { endsInValue, objectProperty } from '../library/spark'
import { classTypes } from '../library/spark-types'
import { atom, helper, isIdentifier, method, property, quote, receiver, type Code } from '../output/code'
import type { Expr, ExprOf } from '../syntax/ast'
import {
  COLUMN,
  FRAME,
  INT,
  STR,
  UNKNOWN,
  containerOf,
  isArray,
  isObject,
  isUnknown,
  itemAt,
  itemOf,
  objectOf,
  present,
  tupleOf,
  type Type,
} from '../types'
import { memberOf } from './class-members'
import { Unportable, type Context } from './context'
import { literalNumber, plain, withMarkedFloats } from './conversions'
import { usageKey } from './functions'
import { isValueSymbol, symbolAt } from './symbols'

/** The owner of a member: a symbol still, unless it names a value. */
export function ownerOf(context: Context, node: ExprOf<'Attribute'>): Code {
  const owner = context.reference(node.owner)
  const isValue = owner.type.kind === 'symbol' && (isValueSymbol(owner.type, node.name) || endsInValue(owner.type.path))
  return isValue ? context.value(node.owner) : owner
}

/** Tells the next pass that a parameter has a member which only one class has. */
export function noteUsage(context: Context, node: Expr, type: Type): void {
  const scope = node.kind === 'Name' ? context.scope.ownerOf(node.name) : undefined
  if (scope && node.kind === 'Name') context.facts.keep(usageKey(scope, node.name), type)
}

const TELLING_PROPERTIES: Readonly<Record<string, string>> = {
  columns: 'DataFrame',
  dtypes: 'DataFrame',
  rdd: 'DataFrame',
  na: 'DataFrame',
  sparkContext: 'SparkSession',
  catalog: 'SparkSession',
}

function rowField(row: Code, key: Code, access: string | undefined): Code {
  return { ...helper('field', [row, key], UNKNOWN), property: access && receiver(row) + access }
}

export function translateAttribute(context: Context, node: ExprOf<'Attribute'>): Code {
  const { name, line } = node
  if (name === '__class__') return helper('type', [context.value(node.owner)], objectOf('PythonType'))
  const owner = ownerOf(context, node)
  const { type } = owner
  switch (type.kind) {
    case 'symbol':
      return symbolAt(`${type.path}.${name}`)
    case 'rdd':
      return rddProperty(owner, name)
    case 'broadcast':
    case 'accumulator':
      return property(owner, name, name === 'value' ? type.item : UNKNOWN)
    case 'instance':
    case 'class':
      return memberOf(context, owner, type.node, name)
    case 'function':
      if (name !== '__name__') throw new Unportable(`the attribute ${name} of a function is not supported`)
      return property(owner, 'name', STR)
    case 'unported':
      return property(owner, name, type)
    case 'object':
      return objectAttribute(owner, type.name, name, line)
    default:
      if (!isUnknown(type) && type.kind !== 'none')
        throw new Unportable(`the attribute ${name} of a ${type.kind} is not supported`)
      if (Object.hasOwn(TELLING_PROPERTIES, name)) noteUsage(context, node.owner, objectOf(TELLING_PROPERTIES[name]))
      context.facts.suspect(`mixed field ${name}`)
      return helper('attr', [plain(owner), quote(name)], UNKNOWN)
  }
}

function objectAttribute(owner: Code, className: string, name: string, line: number): Code {
  if (className === 'Row')
    return name === '__fields__' || name === '_fields'
      ? property(owner, '__fields__', containerOf(name === '_fields' ? 'items' : 'list', STR))
      : rowField(owner, atom(quote(name), STR), `.${name}`)
  if (className === 'Column') return method(owner, 'getField', [quote(name)], COLUMN)
  if (className === 'Date' || className === 'LocalDate') return helper('attr', [owner, quote(name)], INT)
  if (className === 'Error' || className === 'DataType') return helper('attr', [owner, quote(name)], UNKNOWN)
  if (className !== 'DataFrame' || classTypes(className).properties.has(name) || /^_(j|sc$)/.test(name)) {
    return objectProperty(owner, className, name, line)
  }
  checkMember(className, name, line)
  return method(owner, 'col', [quote(name)], COLUMN)
}

export function translateSubscript(context: Context, node: ExprOf<'Subscript'>): Code {
  const position = literalNumber(node.index)
  const owner = context.value(node.owner)
  if (node.index.kind === 'Slice') return sliced(context, owner, node.index)
  const index = context.value(node.index)
  const { type } = owner
  if (type.kind === 'instance') return method(owner, '__getitem__', [withMarkedFloats(index)], UNKNOWN)
  if (isObject(type, 'Column')) return method(owner, 'getItem', [withMarkedFloats(index)], COLUMN)
  if (isObject(type, 'StructType')) return method(owner, 'get', [index], objectOf('StructField'))
  if (isObject(type, 'Row')) {
    const name = node.index.kind === 'Str' && isIdentifier(node.index.value) ? `.${node.index.value}` : undefined
    return rowField(owner, index, name ?? ((position ?? -1) >= 0 ? `[${position}]` : undefined))
  }
  if (isObject(type, 'DataFrame') && !isUnknown(index.type)) {
    if (isObject(index.type, 'Column')) return method(owner, 'filter', [index], FRAME)
    return isArray(index.type) ? method(owner, 'select', [index], FRAME) : method(owner, 'col', [index], COLUMN)
  }
  if (type.kind === 'tuple' && position !== undefined && type.items.at(position)) {
    return atom(`${receiver(owner)}[${position < 0 ? type.items.length + position : position}]`, itemAt(type, position))
  }
  const item = type.kind === 'dict' ? type.value : isObject(type, 'DataFrame') ? UNKNOWN : itemOf(type)
  return helper('get', [plain(owner), plain(index)], isObject(type, 'Match') ? STR : item)
}

function sliced(context: Context, owner: Code, { start, stop, step }: ExprOf<'Slice'>): Code {
  const bounds = [start, stop, step].map((bound) => (bound ? context.value(bound) : undefined))
  const { type } = owner
  const isNative = !step && bounds.every((bound) => !bound || (bound.type.kind === 'int' && !bound.type.nullable))
  const [from, to] = [start, stop].map(literalNumber)
  const isFixed = type.kind === 'tuple' && !step && (!start || from !== undefined) && (!stop || to !== undefined)
  const result = isFixed
    ? tupleOf(...type.items.slice(from, to))
    : type.kind === 'tuple' || isObject(type, 'Row')
      ? containerOf('items', itemOf(type))
      : present(type)
  const args = bounds.slice(0, Math.max(bounds.findLastIndex(Boolean), 0) + 1)
  if (isNative && isArray(type))
    return {
      ...method(
        owner,
        'slice',
        args.map((bound) => bound ?? '0'),
        result,
      ),
      isLoose: isFixed,
    }
  return {
    ...helper('slice', [plain(owner), ...args.map((bound) => bound ?? 'null')], result),
    isLoose: isObject(type, 'Row'),
  }
}
