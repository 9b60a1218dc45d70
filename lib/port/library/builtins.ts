/** Python's built-in functions. */
import { Level, atom, bracketed, call, cast, helper, infix, method, quote, retyped, type Code } from '../output/code'
import { runtime } from '../output/marks'
import { nodeAt, type Expr, type ExprOf } from '../syntax/ast'
import type { CallRule, CallSite } from '../translate/call-site'
import { dictFrom, setOf } from '../translate/collections'
import { Unportable, freshName, type Context } from '../translate/context'
import { arrayOf, iterableOf, plain, reprOf, shapeArguments, textOf, withMarkedFloats } from '../translate/conversions'
import { lengthOf } from '../translate/operators'
import { fieldText } from '../translate/templates'
import {
  BOOL,
  BYTES,
  FLOAT,
  INT,
  NEVER,
  NONE,
  STR,
  UNKNOWN,
  containerOf,
  isNumber,
  isObject,
  isUnknown,
  itemOf,
  join,
  joinAll,
  listOf,
  objectOf,
  tupleOf,
  type Type,
} from '../types'

export const EXCEPTIONS: Readonly<Record<string, string>> = {
  ...Object.fromEntries(
    `Exception AssertionError AttributeError IndexError KeyError RuntimeError NotImplementedError StopIteration TypeError
    ValueError ZeroDivisionError OSError FileNotFoundError LookupError ArithmeticError OverflowError ImportError`
      .split(/\s+/)
      .map((name) => [name, name]),
  ),
  BaseException: 'Exception',
  IOError: 'OSError',
}

export const itemsAt = (site: CallSite, position: number): Code =>
  iterableOf(site.required(position, undefined, { isConsumed: true }))

const EMPTY_LIST: Code = { ...atom('[]', listOf(NEVER)), isLoose: true }

const printsAsItIs = ({ type }: Code): boolean => (type.kind === 'str' || type.kind === 'int') && !type.nullable

function print(site: CallSite): Code {
  const [separator, end] = [site.optional(-1, 'sep'), site.optional(-1, 'end')]
  const file = site.take(-1, 'file')
  site.take(-1, 'flush')
  const stream = file && site.context.reference(file)
  // What a Python worker prints goes to standard error.
  const usual = site.context.scope.isInTask ? 'sys.stderr' : 'sys.stdout'
  const path = stream?.type.kind === 'symbol' ? stream.type.path : stream ? undefined : usual
  const isUsual = path === 'sys.stdout' && !separator && !end && !site.call.args.some(({ kind }) => kind === 'Starred')
  const isOneText = site.count === 1 && shapeArguments(site.positional()[0]).length > 0
  if (isUsual && !isOneText && !site.positional().every(printsAsItIs)) {
    return helper(
      'print',
      site.positional().map((code) => (shapeArguments(code).length > 0 ? textOf(code) : code)),
      NONE,
    )
  }
  const text = printedText(site, separator)
  const line = (): Code => atom(`\`${fieldText(text)}${end ? fieldText(end) : '\\n'}\``, STR)
  if (path !== 'sys.stdout' && path !== 'sys.stderr')
    return method(site.context.value(file as Expr), 'write', [line()], NONE)
  if (end) return call(`process.${path.slice(4)}.write`, [end.text === "''" ? text : line()], NONE)
  return call(path === 'sys.stdout' ? 'console.log' : 'console.error', site.count > 0 ? [text] : [], NONE)
}

function printedText(site: CallSite, separator: Code | undefined): Code {
  const codes = site.positional()
  if (site.call.args.some(({ kind }) => kind === 'Starred')) {
    const texts = codes.map((code, i) => {
      if (site.call.args[i].kind !== 'Starred') return textOf(code).text
      return `...Array.from(${code.text.slice(3)}, (item) => ${textOf(atom('item', code.type)).text})`
    })
    return method(atom(bracketed('[', texts, ']'), UNKNOWN), 'join', [separator ?? "' '"], STR)
  }
  if (codes.length === 1)
    return codes[0].type.kind === 'int' && !codes[0].type.nullable ? call('String', codes, STR) : textOf(codes[0])
  return atom(`\`${codes.map(fieldText).join(separator ? fieldText(separator) : ' ')}\``, STR)
}

function extreme(name: 'min' | 'max'): CallRule {
  return (site) => {
    const values = site.count > 1 ? site.positional() : undefined
    const type = values ? joinAll(values.map((code) => code.type)) : itemOf(itemsAt(site, 0).type)
    const hasKey = site.callback(-1, 'key', [type]) !== undefined
    if (values && !hasKey && (type.kind === 'int' || type.kind === 'float')) return call(`Math.${name}`, values, type)
    const items = values
      ? bracketed(
          '[',
          values.map((code) => withMarkedFloats(code).text),
          ']',
        )
      : itemsAt(site, 0)
    const result = values && isNumber(type) ? UNKNOWN : join(type, site.optional(-1, 'default')?.type ?? NEVER)
    return helper(name, [items, ...site.options('key', 'default')], result)
  }
}

export function orderingOptions(site: CallSite, item: Type): string[] {
  if (site.peek(-1, 'key')?.kind !== 'Constant') site.callback(-1, 'key', [item])
  return site.options('key', 'reverse')
}

const comprehensions = new WeakMap<Expr, Expr>()

/** `map(f, xs, ys)` as `[f(a, b) for a, b in zip(xs, ys)]`. */
function mapOfSeveral(site: CallSite, f: Expr): Code {
  const lists = site.call.args.slice(1)
  lists.forEach((node) => site.skip(node))
  const items = lists.map((_, i) => nodeAt(f, { kind: 'Name', name: freshName(site.context, `item${i + 1}`) }))
  const iterable = nodeAt(f, {
    kind: 'Call',
    callee: nodeAt(f, { kind: 'Name', name: 'zip' }),
    args: lists,
    keywords: [],
  })
  const clauses = [{ target: nodeAt(f, { kind: 'Tuple', items }), iterable, conditions: [] }]
  const element = nodeAt(f, { kind: 'Call', callee: f, args: items, keywords: [] })
  if (!comprehensions.has(f))
    comprehensions.set(f, nodeAt(f, { kind: 'Comprehension', into: 'list', element, clauses }))
  return site.context.value(comprehensions.get(f) as Expr)
}

/** `map` and `filter` as the comprehensions that they stand for. */
function asComprehension(site: CallSite, isFilter: boolean): Code {
  const [f, iterable] = [site.take(0), site.take(1)]
  if (!f || !iterable) return site.required(1)
  if (!isFilter && site.count > 2) return mapOfSeveral(site, f)
  const lambda = f.kind === 'Lambda' && f.parameters.length === 1 ? f : undefined
  const target = nodeAt(f, { kind: 'Name', name: lambda?.parameters[0].name ?? freshName(site.context, 'item') })
  const applied =
    lambda?.body ??
    (f.kind === 'Constant' ? target : nodeAt(f, { kind: 'Call', callee: f, args: [target], keywords: [] }))
  const clauses = [{ target, iterable, conditions: isFilter ? [applied] : [] }]
  const made = nodeAt(f, { kind: 'Comprehension', into: 'list', element: isFilter ? target : applied, clauses })
  if (!comprehensions.has(f)) comprehensions.set(f, made)
  return site.context.value(comprehensions.get(f) as Expr)
}

const BUILTIN_TYPES = /^(?:builtins|datetime)\.(bool|int|float|str|bytes|bytearray|list|tuple|set|dict|date|datetime)$/

export function instanceTest(context: Context, value: Code, node: Expr): Code {
  if (node.kind === 'Tuple') {
    return node.items
      .map((item) => instanceTest(context, value, item))
      .reduce((any, test) => infix(any, '||', test, BOOL))
  }
  const { type } = context.reference(node)
  const name = type.kind === 'symbol' ? BUILTIN_TYPES.exec(type.path)?.[1] : undefined
  if (name) return helper('isinstance', [value, quote(name.replace('bytearray', 'bytes'))], BOOL)
  if (type.kind !== 'symbol' && type.kind !== 'class') return helper('isinstance', [value, context.value(node)], BOOL)
  return infix(value, 'instanceof', type.kind === 'class' ? context.reference(node) : context.value(node), BOOL)
}

function dict(site: CallSite): Code {
  const { call: node, context } = site
  if (node.keywords.length === 0) {
    const source = site.optional(0, undefined, { isConsumed: true })
    if (source?.type.kind === 'dict') return dictFrom(source, source.type)
    return source && (isUnknown(source.type) || isObject(itemOf(source.type), 'Row'))
      ? helper('dict', [cast(source, UNKNOWN)], { kind: 'dict', key: UNKNOWN, value: UNKNOWN })
      : dictFrom(source)
  }
  const entries: ExprOf<'Dict'>['entries'] = [...node.args.map((value) => ({ value })), ...node.keywords].map(
    (keyword) => {
      site.skip(keyword.value)
      const name = 'name' in keyword ? keyword.name : undefined
      return { key: name === undefined ? undefined : nodeAt(node, { kind: 'Str', value: name }), value: keyword.value }
    },
  )
  return context.value(nodeAt(node, { kind: 'Dict', entries }))
}

function float(site: CallSite): Code {
  const node = site.peek(0)
  const special = node?.kind === 'Str' ? /^\+?(-?)(?:(nan)|inf(?:inity)?)$/i.exec(node.value) : null
  const value = site.optional(0) ?? atom('0', INT)
  if (special)
    return special[2] ? atom('NaN', FLOAT) : { text: `${special[1]}Infinity`, level: Level.Unary, type: FLOAT }
  return isNumber(value.type) && !value.type.nullable ? retyped(value, FLOAT) : helper('float', [plain(value)], FLOAT)
}

function bytes(site: CallSite): Code {
  const value = site.optional(0) ?? EMPTY_LIST
  if (value.type.kind === 'str') return helper('invoke', [value, "'encode'", site.required(1, 'encoding')], BYTES)
  return call('new Uint8Array', [value], BYTES)
}

function round(site: CallSite): Code {
  const [value, places] = [site.required(0, 'number'), site.optional(1, 'ndigits')]
  const args = places ? [value, places] : [value]
  if (isNumber(value.type)) return helper('roundNumber', args, places ? value.type : INT)
  return helper('round', args, places ? UNKNOWN : INT)
}

function sum(site: CallSite): Code {
  const [items, start] = [itemsAt(site, 0), site.optional(1, 'start')]
  const item = itemOf(items.type).kind === 'bool' ? INT : itemOf(items.type)
  const type = start?.type.kind === 'float' && isNumber(item) ? FLOAT : item
  const isPlain = isNumber(type) && !type.nullable && (!start || isNumber(start.type))
  return helper(isPlain ? 'total' : 'sum', start ? [items, start] : [items], isPlain ? type : UNKNOWN)
}

/** A `Path` as the string that Node and flintframe take. */
export const pathText = (code: Code): Code => (isObject(code.type, 'Path') ? call('String', [code], STR) : code)

function open(site: CallSite): Code {
  const [path, mode, encoding] = [
    pathText(site.required(0, 'file')),
    site.optional(1, 'mode'),
    site.take(-1, 'encoding'),
  ]
  // No line ending is changed on writing, and the CSV reader takes any.
  if (site.peek(-1, 'newline')?.source.length === 2) site.take(-1, 'newline')
  if (encoding && !/^['"]utf-?8['"]$/i.test(encoding.source)) throw new Unportable('open() supports only UTF-8')
  return helper('open', mode ? [path, mode] : [path], objectOf(mode?.text.includes('b') ? 'BinaryFile' : 'TextFile'))
}

/** Functions that are operators under another name. */
export function asOperator(operator: string): CallRule {
  return (site) => {
    const [left, right] = [site.take(0), site.take(1)]
    if (!left || !right) return site.required(1)
    const isComparison = /^(==|!=|<=?|>=?)$/.test(operator)
    const shape = isComparison
      ? ({ kind: 'Compare', operators: [operator], operands: [left, right] } as const)
      : ({ kind: 'Binary', operator, left, right } as const)
    return site.context.value(nodeAt(site.call, shape))
  }
}

export const exit: CallRule = (site) => {
  const status = site.optional(0)
  if (status?.type.kind === 'none') return atom(`(${status.text}, process.exit())`, NONE)
  if (status?.type.kind !== 'str') return call('process.exit', status ? [status] : [], NONE)
  return atom(`(console.error(${status.text}), process.exit(1))`, NONE)
}

const radix =
  (spec: string): CallRule =>
  (site) =>
    helper('format', [site.required(0), quote(spec)], STR)

export const BUILTINS: Readonly<Record<string, CallRule>> = {
  print,
  dict,
  float,
  round,
  sum,
  open,
  exit,
  quit: exit,
  SystemExit: exit,
  bytes,
  bytearray: bytes,
  min: extreme('min'),
  max: extreme('max'),
  pow: asOperator('**'),
  hex: radix('#x'),
  bin: radix('#b'),
  oct: radix('#o'),
  len: (site) => lengthOf(site.required(0)),
  str: (site) => (site.count > 0 ? textOf(site.required(0)) : atom("''", STR)),
  repr: (site) => reprOf(site.required(0)),
  bool: (site) => helper('bool', [site.required(0)], BOOL),
  int: (site) =>
    site.count > 0
      ? helper('int', [plain(site.required(0)), site.optional(1, 'base') ?? []].flat(), INT)
      : atom('0', INT),
  abs(site) {
    const value = site.required(0)
    return isNumber(value.type) ? call('Math.abs', [value], value.type) : helper('abs', [value], UNKNOWN)
  },
  divmod(site) {
    const args = [site.required(0), site.required(1)]
    const type = args.every((arg) => arg.type.kind === 'int') ? INT : UNKNOWN
    return helper('divmod', args.map(withMarkedFloats), tupleOf(type, type))
  },
  format: (site) => helper('format', [withMarkedFloats(site.required(0)), site.optional(1) ?? "''"], STR),
  chr: (site) => call('String.fromCodePoint', [site.required(0)], STR),
  ord: (site) => call('Number', [method(site.required(0), 'codePointAt', ['0'], INT)], INT),
  range: (site) => helper('range', site.positional(), containerOf('range', INT)),
  list: (site) => (site.count > 0 ? arrayOf(site.required(0, undefined, { isConsumed: true }), true) : EMPTY_LIST),
  tuple(site) {
    const items = site.count > 0 ? arrayOf(site.required(0, undefined, { isConsumed: true }), true) : EMPTY_LIST
    return retyped(items, containerOf('items', itemOf(items.type)))
  },
  set: (site) => setOf(site.count > 0 ? itemsAt(site, 0) : undefined),
  frozenset: (site) => setOf(site.count > 0 ? itemsAt(site, 0) : undefined),
  sorted(site) {
    const items = itemsAt(site, 0)
    return helper('sorted', [items, ...orderingOptions(site, itemOf(items.type))], listOf(itemOf(items.type)))
  },
  reversed(site) {
    const items = arrayOf(site.required(0), true)
    return method(items, 'reverse', [], items.type)
  },
  enumerate(site) {
    const items = itemsAt(site, 0)
    return helper(
      'enumerate',
      [items, site.optional(1, 'start') ?? []].flat(),
      listOf(tupleOf(INT, itemOf(items.type))),
    )
  },
  zip: (site) => zipped('zip', site),
  map: (site) => asComprehension(site, false),
  filter: (site) => asComprehension(site, true),
  any: (site) => helper('any', [itemsAt(site, 0)], BOOL),
  all: (site) => helper('all', [itemsAt(site, 0)], BOOL),
  iter(site) {
    const items = arrayOf(site.required(0))
    return method(items, 'values', [], containerOf('iterator', itemOf(items.type)))
  },
  next(site) {
    const [items, fallback] = [itemsAt(site, 0), site.optional(1)]
    return helper('next', fallback ? [items, fallback] : [items], join(itemOf(items.type), fallback?.type ?? NEVER))
  },
  isinstance: (site) => instanceTest(site.context, withMarkedFloats(site.required(0)), site.take(1) ?? site.call),
  getattr: (site) => helper(site.count > 2 ? 'getattr' : 'attr', site.positional({ marksFloats: true }), UNKNOWN),
  hasattr: (site) => helper('hasattr', [site.required(0), site.required(1)], BOOL),
  vars: (site) => helper('vars', [site.required(0)], { kind: 'dict', key: STR, value: UNKNOWN }),
  type: (site) => helper('type', [withMarkedFloats(site.required(0))], objectOf('PythonType')),
  ...Object.fromEntries(
    Object.entries(EXCEPTIONS).map(([name, ours]): [string, CallRule] => [
      name,
      (site) =>
        call(
          `new ${runtime(ours)}`,
          site.count > 0 ? [(name === 'KeyError' ? reprOf : textOf)(site.required(0))] : [],
          objectOf('Error'),
        ),
    ]),
  ),
}

/** `zip` and `itertools.product`. */
export function zipped(name: string, site: CallSite): Code {
  const isSpread = site.call.args.some(({ kind }) => kind === 'Starred')
  const lists = isSpread ? site.positional({ marksFloats: true }) : site.call.args.map((_, i) => itemsAt(site, i))
  const types = lists.map(({ type }) => itemOf(type))
  return helper(name, lists, listOf(isSpread ? containerOf('items', joinAll(types)) : tupleOf(...types)))
}
