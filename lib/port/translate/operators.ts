import { asserted, atom, conditional, helper, infix, method, prefix, property, call, type Code } from '../output/code'
import { imported } from '../output/marks'
import { nodeAt, type Expr, type ExprOf } from '../syntax/ast'
import {
  BOOL,
  COLUMN,
  FLOAT,
  INT,
  NUMBER,
  STR,
  UNKNOWN,
  containerOf,
  isArray,
  isNumber,
  isObject,
  isPrimitive,
  isUnknown,
  itemOf,
  join,
  objectOf,
  present,
  tupleOf,
  type Type,
} from '../types'
import { isEnum } from './class-members'
import { Unportable, type Context } from './context'
import { assumed, hasPlainTruth, isSimple, literalNumber, plain, truthOf, withMarkedFloats } from './conversions'
import { reconciled } from './mixing'
import { percentTemplate } from './templates'

/** For each operator: the method of a column, and the function for values of unknown type. */
const OPERATORS: Readonly<Record<string, readonly [column: string | undefined, dynamic: string]>> = {
  '+': ['plus', 'add'],
  '-': ['minus', 'sub'],
  '*': ['multiply', 'mul'],
  '/': ['divide', 'truediv'],
  '//': [undefined, 'floordiv'],
  '%': ['mod', 'mod'],
  '**': ['pow', 'pow'],
  '&': ['and', 'and_'],
  '|': ['or', 'or_'],
  '^': [undefined, 'xor'],
  '<<': [undefined, 'lshift'],
  '>>': [undefined, 'rshift'],
  '==': ['equalTo', 'eq'],
  '!=': ['notEqual', 'ne'],
  '<': ['lt', 'lt'],
  '<=': ['leq', 'le'],
  '>': ['gt', 'gt'],
  '>=': ['geq', 'ge'],
}

const MIRRORS: Readonly<Record<string, string>> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=', '==': '==', '!=': '!=' }

const isColumn = ({ type }: Code): boolean => isObject(type, 'Column')

/** One of `pyspark.sql.functions`, written as the program writes the others. */
export function sparkFunction({ functionsAlias }: Context, name: string): string {
  if (functionsAlias === undefined) return imported('flintframe/functions', name)
  return `${imported('flintframe', 'functions', { local: functionsAlias })}.${name}`
}

function columnOperation(context: Context, left: Code, operator: string, right: Code): Code {
  const name = OPERATORS[operator][0]
  if (!name) throw new Unportable(`a column has no operator ${operator}`)
  if (isColumn(left)) return method(left, name, [withMarkedFloats(right)], COLUMN)
  if (MIRRORS[operator])
    return isUnknown(left.type)
      ? dynamic(left, operator, right, COLUMN)
      : columnOperation(context, right, MIRRORS[operator], left)
  return method(call(sparkFunction(context, 'lit'), [withMarkedFloats(left)], COLUMN), name, [right], COLUMN)
}

function dynamic(left: Code, operator: string, right: Code, type: Type): Code {
  const operands = MIRRORS[operator]
    ? [left, right].map(plain)
    : [left, right].map((code) => (isNumber(code.type) || code.type.kind === 'tuple' ? withMarkedFloats(code) : code))
  return helper(OPERATORS[operator][1], operands, type)
}

/** JavaScript would take `None` for 0, or for the text `null`. */
function required(code: Code): Code {
  return code.type.nullable && isPrimitive(code.type) ? helper('notNone', [code], present(code.type)) : asserted(code)
}

export function translateBinary(context: Context, node: ExprOf<'Binary'>): Code {
  const { operator } = node
  if (!OPERATORS[operator]) throw new Unportable(`the operator ${operator} is not supported`)
  const template = operator === '%' ? percentTemplate(context, node) : undefined
  if (template) return template
  const [left, right] = [context.value(node.left), context.value(node.right)]
  if (isColumn(left) || isColumn(right)) return columnOperation(context, left, operator, right)
  const [a, b] = [left, right].map(required)
  const [x, y] = [a, b].map((code) =>
    code.type.kind === 'bool' && /[-+*/]/.test(operator) ? call('Number', [code], INT) : code,
  )
  const numeric = isNumber(x.type) && isNumber(y.type) ? numberOperation(x, y, node) : undefined
  return (
    numeric ??
    sequenceOperation(a, operator, b) ??
    dynamic(left, operator, right, dynamicType(a.type, operator, b.type))
  )
}

function numberOperation(left: Code, right: Code, node: ExprOf<'Binary'>): Code | undefined {
  const kinds = [left.type.kind, right.type.kind]
  const type = kinds.includes('float') ? FLOAT : kinds.includes('number') ? NUMBER : INT
  const [base, literal] = [literalNumber(node.left), literalNumber(node.right)]
  switch (node.operator) {
    case '+':
    case '-':
    case '*':
      return infix(left, node.operator, right, type)
    case '/':
      return literal ? infix(left, '/', right, FLOAT) : helper('divide', [left, right], FLOAT)
    case '//':
      return helper('floorDivide', [left, right], type)
    case '%':
      return helper('modulo', [left, right], type)
    case '**': {
      // A power of ints soon passes what a number holds exactly, so only those known to be small stay native.
      const isSmall = literal !== undefined && (base === undefined ? literal <= 3 : Math.abs(base ** literal) < 2 ** 53)
      return type === FLOAT || isSmall ? infix(left, '**', right, (literal ?? 0) < 0 ? FLOAT : type) : undefined
    }
    default:
      return undefined
  }
}

function sequenceOperation(left: Code, operator: string, right: Code): Code | undefined {
  const [a, b] = [left.type, right.type]
  if (operator === '*' && a.kind === 'str' && /^\d+$/.test(right.text)) return method(left, 'repeat', [right], STR)
  if (operator !== '+') return undefined
  if (a.kind === 'str' && b.kind === 'str') return infix(left, '+', right, STR)
  if ([left, right].some((code) => code.type.kind === 'str') && [left, right].some((code) => code.property)) {
    return infix(assumed(left, STR), '+', assumed(right, STR), STR)
  }
  if (a.kind === 'rdd') return method(left, 'union', [right], join(a, b))
  if (isObject(a, 'Row') && isArray(b))
    return helper('add', [left, withMarkedFloats(right)], containerOf('items', UNKNOWN))
  if (!isArray(a) || !isArray(b)) return undefined
  const type =
    a.kind === 'tuple' && b.kind === 'tuple'
      ? tupleOf(...a.items, ...b.items)
      : containerOf(a.kind === 'list' ? 'list' : 'items', join(itemOf(a), itemOf(b)))
  return {
    ...atom(`[...${left.text}, ...${right.text}]`, type),
    isLoose: left.isLoose || right.isLoose || type.kind === 'tuple',
  }
}

function dynamicType(a: Type, operator: string, b: Type): Type {
  if (a.kind === 'bool' && b.kind === 'bool') return /[&|^]/.test(operator) ? BOOL : UNKNOWN
  if (a.kind === 'int' && b.kind === 'int' && /[&|^>]/.test(operator)) return INT
  if (a.kind === 'str' && (operator === '%' || !isUnknown(b))) return STR
  if (a.kind === 'set' || a.kind === 'dict') return a.kind === b.kind ? join(a, b) : UNKNOWN
  if (operator === '*' && isArray(a)) return containerOf(a.kind === 'list' ? 'list' : 'items', itemOf(a))
  if (isObject(a, 'Path')) return a
  const isDate = (type: Type): boolean => isObject(type, 'Date') || isObject(type, 'LocalDate')
  if (isDate(a)) return isDate(b) ? objectOf('Timedelta') : isObject(b, 'Timedelta') ? a : UNKNOWN
  return isObject(a, 'Decimal') && !isUnknown(b) ? a : UNKNOWN
}

export function negated(test: Code): Code {
  return prefix('!', test, BOOL)
}

export function translateUnary(context: Context, { operator, operand }: ExprOf<'Unary'>): Code {
  if (operator === 'not') return negated(condition(context, operand))
  const code = context.value(operand)
  if (operator === '+') return code
  if (isColumn(code)) return method(code, operator === '-' ? 'negate' : 'not', [], COLUMN)
  if (operator === '-' && (isNumber(code.type) || operand.kind === 'Int'))
    return prefix('-', asserted(code), present(code.type))
  return helper(operator === '-' ? 'neg' : 'invert', [code], UNKNOWN)
}

/** The expression as a test. */
export function condition(context: Context, node: Expr): Code {
  if (node.kind !== 'Logical') return truthOf(context.value(node))
  const [left, right] = [condition(context, node.left), condition(context, node.right)]
  return infix(left, node.operator === 'and' ? '&&' : '||', right, BOOL)
}

export function translateLogical(context: Context, node: ExprOf<'Logical'>): Code {
  const [left, right] = reconciled([context.value(node.left), context.value(node.right)])
  const isOr = node.operator === 'or'
  const type = join(isOr ? present(left.type) : left.type, right.type)
  if (hasPlainTruth(left.type)) return infix(left, isOr ? '||' : '&&', right, type)
  if (!isSimple(node.left)) return helper(node.operator, [left, `() => ${right.text}`], type)
  return isOr ? conditional(truthOf(left), asserted(left), right, type) : conditional(truthOf(left), right, left, type)
}

export function translateCompare(context: Context, node: ExprOf<'Compare'>): Code {
  const { operators, operands } = node
  if (!operands.slice(1, -1).every(isSimple)) return context.value(withMiddlesOnce(node))
  const codes = operands.map((operand) => context.value(operand))
  const tests = operators.map((operator, i) => compare(context, codes[i], operator, codes[i + 1]))
  return tests.reduce((all, test) => infix(truthOf(all), '&&', test, BOOL))
}

const rewritten = new WeakMap<Expr, Expr>()

/** `a < f() < b` as `(lambda value: a < value < b)(f())`. */
function withMiddlesOnce(node: ExprOf<'Compare'>): Expr {
  const args = node.operands.slice(1, -1)
  const parameters = args.map((_, i) => ({ name: `middle${i > 0 ? i + 1 : ''}`, stars: '' as const }))
  const middles = parameters.map(({ name }) => nodeAt(node, { kind: 'Name', name }))
  const body = { ...node, operands: [node.operands[0], ...middles, ...node.operands.slice(-1)] }
  const callee = nodeAt(node, { kind: 'Lambda', parameters, body })
  if (!rewritten.has(node)) rewritten.set(node, nodeAt(node, { kind: 'Call', callee, args, keywords: [] }))
  return rewritten.get(node) as Expr
}

function compare(context: Context, left: Code, operator: string, right: Code): Code {
  if (operator === 'in') return membership(left, right)
  if (operator === 'not in') return negated(membership(left, right))
  const isEquality = ['==', '!=', 'is', 'is not'].includes(operator)
  const sameness = operator === '==' || operator === 'is' ? '===' : '!=='
  // A type is made anew each time, and a member of an enum is copied when it crosses threads.
  const isByValue = ({ type }: Code): boolean =>
    isObject(type, 'PythonType') || (type.kind === 'instance' && isEnum(context, type.node))
  if (isEquality && [left, right].some(isByValue)) {
    const same = helper('equals', isByValue(left) ? [left, right] : [right, left], BOOL)
    return sameness === '===' ? same : negated(same)
  }
  // A function that returns nothing gives `undefined`.
  const mayBeUndefined =
    right.type.kind === 'none' && (left.type.kind === 'none' || (isUnknown(left.type) && !left.property))
  if (operator.startsWith('is'))
    return infix(plain(left), mayBeUndefined ? sameness.slice(0, 2) : sameness, plain(right), BOOL)
  if (isColumn(left) || isColumn(right)) return columnOperation(context, left, operator, right)
  const [a, b] = [left.type, right.type]
  // A row's field is never a column, so a comparison with one is a plain truth.
  const mayBeColumn = [left, right].some((code) => isUnknown(code.type) && !code.property)
  if (!isEquality) {
    const isNative = (isNumber(a) && isNumber(b)) || (a.kind === 'str' && b.kind === 'str')
    return isNative
      ? infix(required(left), operator, required(right), BOOL)
      : dynamic(left, operator, right, mayBeColumn ? UNKNOWN : BOOL)
  }
  if (mayBeColumn) return dynamic(left, operator, right, UNKNOWN)
  const isAlike = isPrimitive(a) && isPrimitive(b) && !isUnknown(join(a, b))
  const isExact =
    [a, b].some(({ kind }) => kind === 'none') || ([a, b].some(({ kind }) => kind === 'str') && [a, b].some(isUnknown))
  if (isAlike || isExact) return infix(plain(left), sameness, plain(right), BOOL)
  const equals = helper('equals', [plain(left), plain(right)], BOOL)
  return operator === '==' ? equals : negated(equals)
}

function membership(item: Code, container: Code): Code {
  const { type } = container
  const fits = isPrimitive(item.type) && !item.type.nullable && item.type.kind === itemOf(type).kind
  if (fits && (type.kind === 'dict' || type.kind === 'set')) return method(container, 'has', [item], BOOL)
  if (fits && (type.kind === 'str' || isArray(type)))
    return method({ ...container, isLoose: false }, 'includes', [item], BOOL)
  return helper('contains', [plain(container), plain(item)], BOOL)
}

/** `len(value)`. A string's length is in code points, which JavaScript's is not. */
export function lengthOf(code: Code): Code {
  if (isArray(code.type) || code.type.kind === 'bytes') return property(code, 'length', INT)
  if (code.type.kind === 'dict' || code.type.kind === 'set') return property(code, 'size', INT)
  return helper('len', [plain(code)], INT)
}
