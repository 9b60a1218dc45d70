/** PySpark's modules, and the methods of its classes other than the RDD's. */
import { atom, call, helper, method, property, type Code } from '../output/code'
import { imported } from '../output/marks'
import { someNode, type Expr, type Statement } from '../syntax/ast'
import type { CallSite } from '../translate/call-site'
import { Unportable, type Context, type Want } from '../translate/context'
import { withStructs } from '../translate/conversions'
import { readsFields } from '../translate/mixing'
import { sparkFunction } from '../translate/operators'
import {
  COLUMN,
  FLOAT,
  FRAME,
  INT,
  NONE,
  ROW,
  STR,
  UNKNOWN,
  containerOf,
  dictOf,
  isArray,
  itemOf,
  listOf,
  objectOf,
  optional,
  type Type,
} from '../types'
import {
  EXPORTS,
  checkMember,
  hasMember,
  methodParameters,
  parameterNames,
  prototypeOf,
  refuseIfLeftOut,
} from './reflection'
import { logMessage } from './scripting'
import { CONTEXT, DATA_TYPE, LEVEL, SESSION, UDF, WINDOW, classTypes } from './spark-types'

const FUNCTIONS = EXPORTS.functions as Readonly<Record<string, unknown>>
const FUNCTION_PATH = /^pyspark\.sql\.functions(?:\.builtin)?\.(\w+)$/
const ASSERTION_PATH = /^pyspark\.testing(?:\.utils)?\.(assert(?:DataFrame|Schema)Equal)$/
const TO_SPARK: Want = { marksFloats: true, asObject: true }

const LEFT_OUT: readonly (readonly [RegExp, string])[] = [
  [/^pyspark\.(sql\.)?streaming/, 'streaming is out of scope'],
  [/^pyspark\.(ml|mllib)\b/, 'MLlib is out of scope'],
  [/^pyspark\.pandas/, 'pandas is out of scope'],
]

export const isFunctionsModule = (path: string): boolean => /^pyspark\.sql\.functions(\.builtin)?$/.test(path)

/** Whether `from module import *` brings the name. */
export function sparkExports(module: string, name: string): boolean {
  if (isFunctionsModule(module)) return Object.hasOwn(FUNCTIONS, name)
  if (name === 'SQLContext') return true
  return /^[A-Z]/.test(name) && name !== 'F' && Object.hasOwn(EXPORTS, name) && !/^(Decimal|Time|Double)$/.test(name)
}

/** A class by any of the paths that Python has for it, and the static member that follows. */
function exportAt(path: string): [name: string, member?: string] {
  const left = LEFT_OUT.find(([pattern]) => pattern.test(path))
  if (left) throw new Unportable(`${path}: ${left[1]}`)
  const parts = path.split('.')
  const at = parts.findIndex((part) => /^[A-Z]|^portable_hash$/.test(part))
  const [name, member] = parts.slice(at)
  const holder = at >= 0 && Object.hasOwn(EXPORTS, name) ? (EXPORTS[name] as Record<string, unknown>) : undefined
  if (!holder || (member && holder[member] === undefined)) throw new Unportable(`flintframe has no ${path}`)
  return [name, member]
}

/** Whether the path goes on to a value with members of its own, as `SparkSession.builder` does. */
export function endsInValue(path: string): boolean {
  return /\.(SparkSession\.builder|StorageLevel\.\w+)$/.test(path)
}

export function sparkValue(context: Context, path: string, local?: string): Code {
  const functionName = FUNCTION_PATH.exec(path)?.[1]
  if (functionName && !/^[A-Z]/.test(functionName)) {
    if (!Object.hasOwn(FUNCTIONS, functionName)) throw new Unportable(`flintframe has no function ${functionName}`)
    refuseIfLeftOut(FUNCTIONS[functionName])
    return atom(
      local ? imported('flintframe/functions', functionName, { local }) : sparkFunction(context, functionName),
      UNKNOWN,
    )
  }
  if (isFunctionsModule(path))
    return atom(imported('flintframe', 'functions', { local: context.functionsAlias ?? 'F' }), UNKNOWN)
  if (path === 'pyspark.__version__') return atom("'4.3.0'", STR)
  const assertion = ASSERTION_PATH.exec(path)?.[1]
  if (assertion) return atom(imported('flintframe/testing', assertion), UNKNOWN)
  const [name, member] = exportAt(path)
  const owner = atom(imported('flintframe', name), UNKNOWN)
  if (!member) return owner
  return property(owner, member, member === 'builder' ? objectOf('Builder') : name === 'StorageLevel' ? LEVEL : UNKNOWN)
}

const STATIC_RESULTS: Readonly<Record<string, Type>> = {
  Window: WINDOW,
  SparkSession: SESSION,
  SparkFiles: STR,
  TaskContext: optional(objectOf('TaskContext')),
}

export function callSpark(site: CallSite, path: string, local?: string): Code {
  // What these older entry points did, a session does.
  if (/\.(SQLContext|HiveContext)(\.getOrCreate)?$/.test(path)) return callSpark(site, 'pyspark.sql.SparkSession')
  const { text } = sparkValue(site.context, path, local)
  if (ASSERTION_PATH.test(path)) return call(text, site.all(TO_SPARK), NONE)
  const functionName = FUNCTION_PATH.exec(path)?.[1]
  if (functionName === 'udf') return call(text, udfArguments(site, 0), UDF)
  if (functionName && !/^[A-Z]/.test(functionName)) {
    const takesList =
      /^(array|struct|create_map|map_concat)$/.test(functionName) &&
      site.count === 1 &&
      site.call.args[0].kind !== 'Starred'
    if (takesList && isArray(site.required(0, undefined, TO_SPARK).type))
      return call(text, [`...${site.required(0).text}`], COLUMN)
    passColumnsToLambdas(site)
    const args = site.all(TO_SPARK, parameterNames(FUNCTIONS[functionName]))
    return call(text, args, functionName === 'broadcast' ? FRAME : COLUMN)
  }
  const [name, member] = exportAt(path)
  if (member) {
    const type = name.endsWith('Type') ? DATA_TYPE : member === 'getOrCreate' ? CONTEXT : STATIC_RESULTS[name]
    if (member === 'fromJson')
      return call(
        text,
        [call('JSON.parse', [helper('dumps', [site.required(0, 'json')], STR)], UNKNOWN)],
        objectOf(name),
      )
    return call(text, site.all(), type ?? UNKNOWN)
  }
  if (name === 'Row') return call(text, site.all({ marksFloats: true }), ROW)
  if (name === 'portable_hash') return call(text, site.all(), UNKNOWN)
  if (name === 'SparkSession')
    return call(`${text}.builder.getOrCreate`, site.required(0, 'sparkContext') && [], SESSION)
  const isType = /Type$|^StructField$/.test(name)
  const names = isType ? parameterNames(prototypeOf(name)?.constructor) : []
  return call(isType ? text : `new ${text}`, site.all({ asObject: true }, names), objectOf(name))
}

function isFunction(context: Context, node: Expr | undefined): boolean {
  if (node?.kind === 'Lambda' || node?.kind === 'Function') return true
  return node?.kind === 'Name' && context.reference(node, { parameters: [] }).type.kind === 'function'
}

function passColumnsToLambdas(site: CallSite): void {
  const { args, keywords } = site.call
  const columns = [COLUMN, COLUMN, COLUMN]
  args.forEach((node, i) => isFunction(site.context, node) && site.callback(i, undefined, columns))
  keywords.forEach(({ name, value }) => isFunction(site.context, value) && site.callback(-1, name, columns))
}

/** A UDF is given whatever its columns hold, so only annotations tell its parameters' types. */
function udfArguments(site: CallSite, position: number): string[] {
  const node = site.inTasks().peek(position, 'f')
  const isBuiltin =
    node && node.kind !== 'Call' && node.kind !== 'Lambda' && site.context.reference(node).type.kind === 'symbol'
  if (isBuiltin) site.callback(position, 'f', [UNKNOWN])
  const isNumeric = /double|float|bool|int|long/i.test(site.peek(position + 1, 'returnType')?.source ?? '')
  const named = node?.kind === 'Name' ? site.context.scope.read(node.name) : undefined
  const target =
    node?.kind === 'Lambda'
      ? node
      : node?.kind === 'Function'
        ? node.definition
        : named?.kind === 'function'
          ? named.node
          : undefined
  const isPartial = node?.kind === 'Call' && /\bpartial$/.test(node.callee.source)
  if (
    !isNumeric &&
    (isBuiltin ||
      isPartial ||
      node?.kind === 'Attribute' ||
      (target && (someNode(target.body, mayShowFloat) || (target.kind === 'Lambda' && passesOn(target.body)))))
  ) {
    if (target) site.context.facts.flag(`mixed ${site.context.facts.idOf(target)}.`)
    site.replace(position, 'f', helper('withFloats', [site.required(position, 'f')], UNKNOWN))
  }
  return site.all(undefined, ['name', 'f', 'returnType'].slice(1 - position))
}

/** Whether it may give a value as it came, for Spark to turn into text. */
function passesOn(node: Expr): boolean {
  if (node.kind === 'Conditional') return passesOn(node.then) || passesOn(node.otherwise)
  return node.kind === 'Logical' ? passesOn(node.left) : node.kind === 'Name' || node.kind === 'Subscript'
}

/** Whether it may turn a number into text, where `2.0` is not `2`. */
function mayShowFloat(node: Expr | Statement): boolean {
  if (node.kind === 'Call')
    return node.callee.kind === 'Attribute' ? /^(format|dumps)$/.test(node.callee.name) : node.callee.source !== 'len'
  if (node.kind === 'Return') return node.value !== undefined && passesOn(node.value)
  return node.kind === 'Template' || node.kind === 'Binary' || node.kind === 'Float'
}

type MethodRule = (site: CallSite, owner: Code) => Code | Type | void

/** Methods that take functions, or whose result depends on their arguments. A rule may give the code or only its type. */
const RULES: Readonly<Record<string, MethodRule>> = {
  'DataFrame.head': (site) => (site.peek(0, 'n') ? listOf(ROW) : undefined),
  'DataFrame.foreach': (site) => void site.inTasks().callback(0, 'f', [ROW]),
  'DataFrame.foreachPartition': (site) => void site.inTasks().callback(0, 'f', [containerOf('iterator', ROW)]),
  'DataFrame.transform': transformFrame,
  'DataFrame.approxQuantile': quantiles,
  'DataFrameStatFunctions.approxQuantile': quantiles,
  'Column.transform': (site) => void site.callback(0, 'f', [COLUMN]),
  'SparkSession.createDataFrame': (site) => {
    const rows = site.required(0, 'data', { marksFloats: true, asObject: 'items' })
    readsFields(site.context, itemOf(rows.type))
    site.replace(0, 'data', infersSchema(site, 1) ? withStructs(rows) : rows)
  },
  'UDFRegistration.register': (site, owner) => method(owner, 'register', udfArguments(site, 1), UDF),
  'Row.asDict': (site, owner) => helper('asDict', [owner, ...site.all()], dictOf(STR, UNKNOWN)),
  'Row._asdict': (_, owner) => helper('asDict', [owner], dictOf(STR, UNKNOWN)),
  'Row._replace': (site, owner) => helper('replaceFields', [owner, ...site.all({ marksFloats: true })], owner.type),
  'Decimal.quantize': (site, owner) =>
    helper('quantize', [owner, site.required(0, 'exp'), site.optional(1, 'rounding') ?? []].flat(), owner.type),
  'Hash.hexdigest': (_, owner) => method(owner, 'digest', ["'hex'"], STR),
  'ArgumentParser.add_argument': (site, owner) => {
    if (site.peek(-1, 'type')?.kind === 'Lambda') site.callback(-1, 'type', [STR])
    const options = 'action nargs const default type choices required help metavar dest'.split(' ')
    site.optional(-1, 'default', { marksFloats: true })
    return method(owner, 'add_argument', [...site.positional(), ...site.options(...options)], NONE)
  },
  'Path.mkdir': (site, owner) => method(owner, 'mkdir', site.options('parents', 'exist_ok'), NONE),
  'Match.group': (site) => (site.count > 1 ? containerOf('items', STR) : undefined),
  'Random.choice': (site) => itemTypeOf(site),
  'Random.sample': (site) => listOf(itemTypeOf(site)),
  'Pattern.findall': (_, { type }) => {
    const groups = type.kind === 'object' ? type.groups : undefined
    return groups === undefined ? undefined : listOf(groups > 1 ? containerOf('items', STR) : STR)
  },
  'Pattern.sub': (site) =>
    void (isFunction(site.context, site.peek(0)) && site.callback(0, 'repl', [objectOf('Match')])),
}

/** Whether the schema at this position is absent or gives only names. */
export function infersSchema(site: CallSite, position: number): boolean {
  const type = site.optional(position, 'schema')?.type
  return !type || type.kind === 'none' || isArray(type)
}

function itemTypeOf(site: CallSite): Type {
  const { type } = site.required(0)
  return 'item' in type ? type.item : type.kind === 'str' ? STR : UNKNOWN
}

function quantiles(site: CallSite): Type {
  return listOf(isArray(site.required(0, 'col').type) ? listOf(FLOAT) : FLOAT)
}

function transformFrame(site: CallSite, owner: Code): Code {
  const { context, call: node } = site
  const [func, ...args] = node.args
  if (node.keywords.length === 0 || !func) {
    site.callback(0, 'func', [FRAME, ...args.map((_, i) => site.required(i + 1).type)])
    return method(owner, 'transform', site.all(undefined, ['func']), FRAME)
  }
  // JavaScript has no keywords to pass on, so the function is called as what it is.
  for (const each of [...node.args, ...node.keywords.map(({ value }) => value)]) site.skip(each)
  const frame = node.callee.kind === 'Attribute' ? node.callee.owner : node.callee
  return context.value({ ...node, callee: func, args: [frame, ...args] })
}

/** The classes that are checked for a member before it is ported, as all their members are on their prototypes. */
const CHECKED =
  /^(DataFrame\w*|Column|GroupedData|Spark(Session|Context|Conf)|Catalog|WindowSpec|Builder|RuntimeConfig|UDFRegistration|RDD)$/
const RUNTIME_CLASSES =
  /^(Random|Pattern|Match|TextFile|BinaryFile|Decimal|Timedelta|Time|ArgumentParser|Logger|StreamHandler|Path|Hash)$/
const RUNTIME_METHODS = new Set(
  `seed random uniform randrange randint choice shuffle sample search match fullmatch finditer findall split sub group
  groups groupdict span start end write writelines read readline readlines flush close total_seconds quantize update hexdigest
  add_argument parse_args parse_known_args print_help error debug info warning warn exception critical log setLevel
  addHandler setFormatter joinpath resolve exists is_dir is_file mkdir iterdir glob read_text write_text as_posix`.split(
    /\s+/,
  ),
)

export function requireMember(className: string, name: string, line: number): void {
  checkMember(className, name, line)
  const isMissing = CHECKED.test(className)
    ? !hasMember(className, name)
    : RUNTIME_CLASSES.test(className) && !RUNTIME_METHODS.has(name)
  if (isMissing) throw new Unportable(`flintframe has no ${className}.${name}`, line)
}

export function callObjectMethod(site: CallSite, owner: Code, className: string, name: string): Code {
  requireMember(className, name, site.call.callee.line)
  const outcome = className === 'Logger' ? logMessage(site, owner, name) : RULES[`${className}.${name}`]?.(site, owner)
  if (outcome && 'text' in outcome) return outcome
  const { usual, methods } = classTypes(className)
  if (RUNTIME_CLASSES.test(className))
    return method(owner, name, site.positional(), outcome ?? methods.get(name) ?? usual)
  const takesOptions = /^(DataFrameReader|DataFrameWriter|Builder|RuntimeConfig|SparkContext)$/.test(className)
  const args = site.all({ marksFloats: !takesOptions, asObject: true }, methodParameters(className, name))
  return method(owner, name, args, outcome ?? methods.get(name) ?? usual)
}

export function objectProperty(owner: Code, className: string, name: string, line: number): Code {
  const known = classTypes(className).properties.get(name)
  if (known) return property(owner, name, known)
  checkMember(className, name, line)
  if (/^_(j|sc$)/.test(name)) throw new Unportable(`${name} reaches into the JVM, which flintframe does not have`, line)
  if (className === 'Time') return property(owner, name, INT)
  return property(owner, name, UNKNOWN)
}
