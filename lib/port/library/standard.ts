/** The parts of Python's standard library that Spark programs use, by dotted path. */
import { atom, call, helper, infix, libraryCall, method, objectText, type Code } from '../output/code'
import { imported, runtime } from '../output/marks'
import { DOTALL, IGNORECASE, MULTILINE } from '../runtime/regex'
import { nodeAt, type Expr } from '../syntax/ast'
import type { CallRule, CallSite } from '../translate/call-site'
import { assumed, plain, withMarkedFloats } from '../translate/conversions'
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
  dictOf,
  itemOf,
  join,
  listOf,
  objectOf,
  type Type,
} from '../types'
import { BUILTINS, EXCEPTIONS, asOperator, exit, itemsAt, pathText, zipped } from './builtins'
import { settled } from './rdd'
import { SCRIPTING_CALLS, SCRIPTING_VALUES, flattened, helperRule } from './scripting'
import { callObjectMethod } from './spark'

const DATE = objectOf('LocalDate')
const DATETIME = objectOf('Date')
const RANDOM = objectOf('Random')
const DUMP_OPTIONS = ['indent', 'sort_keys', 'ensure_ascii', 'default', 'separators']
const CLOCK = ['hour', 'minute', 'second', 'microsecond']

const fs = (name: string): string => imported('node:fs', name)
const path = (name: string): string => imported('node:path', name)

/** The arguments under these names, by position or keyword. A gap before the last one given is zero. */
function named(site: CallSite, names: readonly string[]): string[] {
  const codes = names.map((name, i) => site.optional(i, name))
  return codes.slice(0, codes.findLastIndex(Boolean) + 1).map((code) => code?.text ?? '0')
}

/** A function that takes its arguments as Python's does. */
const direct =
  (callee: string, type: Type, ...names: string[]): CallRule =>
  (site) =>
    call(callee, names.length > 0 ? named(site, names) : site.positional().map(pathText), type)

const prefixed = (prefix: string, rules: Readonly<Record<string, CallRule>>): Record<string, CallRule> =>
  Object.fromEntries(Object.entries(rules).map(([name, rule]) => [`${prefix}.${name}`, rule]))

const each = (names: string, rule: (name: string) => CallRule): Record<string, CallRule> =>
  Object.fromEntries(names.split(' ').map((name) => [name, rule(name)]))

const math =
  (name: string, type: Type): CallRule =>
  (site) =>
    call(
      name,
      site.positional().map((code) => assumed(code, FLOAT)),
      type,
    )

const inDomain = (name: string, value: Code): Code => helper('inDomain', [`Math.${name}`, plain(value)], FLOAT)

const MATH: Readonly<Record<string, CallRule>> = {
  ...each('exp sin cos tan atan atan2 sinh cosh tanh hypot pow', (name) => math(`Math.${name}`, FLOAT)),
  ...each('sqrt asin acos log2 log10 log1p', (name) => (site) => inDomain(name, site.required(0))),
  isclose: helperRule('isclose', BOOL, 2, 'rel_tol', 'abs_tol'),
  factorial: helperRule('factorial', UNKNOWN, 1),
  ...each('floor ceil trunc', (name) => math(`Math.${name}`, INT)),
  fabs: math('Math.abs', FLOAT),
  isnan: (site) => call('Number.isNaN', [plain(site.required(0))], BOOL),
  isinf: (site) => infix(math('Math.abs', FLOAT)(site), '===', atom('Infinity', FLOAT), BOOL),
  radians: (site) => infix(assumed(site.required(0), FLOAT), '*', atom('(Math.PI / 180)', FLOAT), FLOAT),
  degrees: (site) => infix(assumed(site.required(0), FLOAT), '*', atom('(180 / Math.PI)', FLOAT), FLOAT),
  log(site) {
    const [value, base] = site.positional().map((code) => inDomain('log', code))
    return base ? infix(value, '/', base, FLOAT) : value
  },
}

const OPERATORS = {
  add: '+',
  concat: '+',
  sub: '-',
  mul: '*',
  truediv: '/',
  floordiv: '//',
  mod: '%',
  pow: '**',
  and_: '&',
  or_: '|',
  xor: '^',
  eq: '==',
  ne: '!=',
  lt: '<',
  le: '<=',
  gt: '>',
  ge: '>=',
}

function patternType(site: CallSite): Type {
  const node = site.peek(0, 'pattern')
  if (node?.kind !== 'Str')
    return site.required(0, 'pattern').type.kind === 'object' ? site.required(0, 'pattern').type : objectOf('Pattern')
  const bare = node.value.replace(/\\.|\[\^?\]?(?:\\.|[^\]\\])*\]/gs, '')
  return { kind: 'object', name: 'Pattern', groups: bare.match(/\((?!\?(?!P<))/g)?.length ?? 0 }
}

/** `re.sub(pattern, …)` is `re.compile(pattern).sub(…)`. The flags follow the named arguments. */
const regex =
  (name: string, ...names: string[]): CallRule =>
  (site) => {
    const pattern = helper(
      'regex',
      [site.required(0, 'pattern'), site.optional(names.length + 1, 'flags') ?? []].flat(),
      patternType(site),
    )
    const args = names.flatMap((each, i) => site.take(i + 1, each) ?? [])
    const inner = site.with(args)
    if (name !== 'sub' && args[0]) inner.replace(0, '', assumed(inner.required(0), STR))
    return name === 'compile' ? pattern : callObjectMethod(inner, pattern, 'Pattern', name)
  }

function timedelta(site: CallSite): Code {
  const units = ['days', 'seconds', 'microseconds', 'milliseconds', 'minutes', 'hours', 'weeks']
  const entries = units.flatMap((unit, i) => (site.peek(i, unit) ? [`${unit}: ${site.required(i, unit).text}`] : []))
  return libraryCall('timedelta', [objectText(entries)], objectOf('Timedelta'))
}

function defaultdict(site: CallSite): Code {
  const factory = site.callback(0, undefined, [])
  if (factory?.returns.kind === 'float' && site.want.marksFloats) {
    const start = withMarkedFloats(atom(factory.text.replace(/^\(\) => /, ''), FLOAT))
    if (factory.text.startsWith('() => '))
      return { ...helper('defaultdict', [`() => ${start.text}`], dictOf(NEVER, UNKNOWN)), isLoose: true }
  }
  return {
    ...helper('defaultdict', [factory ?? site.required(0)], dictOf(NEVER, factory?.returns ?? UNKNOWN)),
    isLoose: true,
  }
}

const getters = new WeakMap<Expr, Expr>()

/** `itemgetter(1)` as `lambda item: item[1]`. */
function itemGetter(node: Expr, indexes: readonly Expr[]): Expr {
  const owner = nodeAt(node, { kind: 'Name', name: 'item' })
  const items = indexes.map((index) => nodeAt(node, { kind: 'Subscript', owner, index }))
  const body = items.length === 1 ? items[0] : nodeAt(node, { kind: 'Tuple', items })
  if (!getters.has(node))
    getters.set(node, nodeAt(node, { kind: 'Lambda', parameters: [{ name: 'item', stars: '' }], body }))
  return getters.get(node) as Expr
}

function reduce(site: CallSite): Code {
  const [items, initial] = [itemsAt(site, 1), site.optional(2)]
  const item = itemOf(items.type)
  const start = initial?.type ?? item
  const type = join(start, site.returns(0, 'function', [join(start, site.returns(0, 'function', [start, item])), item]))
  return helper('reduce', [site.required(0), items, initial ?? []].flat(), settled(start, type))
}

const fromHex: CallRule = (site) =>
  call('Buffer.from', [method(site.required(0), 'replaceAll', ["' '", "''"], STR), "'hex'"], BYTES)
const now: CallRule = () => atom('new Date()', DATETIME)
const environment = (site: CallSite): Code => {
  const fallback = site.optional(1, 'default') ?? atom('null', NONE)
  return atom(`(process.env[${site.required(0).text}] ?? ${fallback.text})`, join(STR, fallback.type))
}

export const CALLS: Readonly<Record<string, CallRule>> = {
  ...prefixed('builtins', BUILTINS),
  ...SCRIPTING_CALLS,
  'builtins.bytes.fromhex': fromHex,
  'builtins.bytearray.fromhex': fromHex,
  ...prefixed('math', MATH),
  ...prefixed(
    'operator',
    Object.fromEntries(Object.entries(OPERATORS).map(([name, symbol]) => [name, asOperator(symbol)])),
  ),
  'operator.itemgetter'(site) {
    site.call.args.forEach((node) => site.skip(node))
    return site.context.value(itemGetter(site.call, site.call.args), site.want)
  },
  ...prefixed('random', {
    ...each(
      'random uniform randint randrange choice shuffle sample seed',
      (name) => (site) => callObjectMethod(site, helper('random', [], RANDOM), 'Random', name),
    ),
    Random: direct(`new ${runtime('Random')}`, RANDOM),
  }),
  ...prefixed('re', {
    ...each('search match fullmatch findall finditer', (name) => regex(name, 'string')),
    compile: regex('compile'),
    split: regex('split', 'string', 'maxsplit'),
    sub: regex('sub', 'repl', 'string', 'count'),
  }),
  ...prefixed('datetime', {
    date: direct(imported('flintframe', 'date'), DATE, 'year', 'month', 'day'),
    datetime: direct(imported('flintframe', 'timestamp'), DATETIME, 'year', 'month', 'day', ...CLOCK),
    time: direct(imported('flintframe', 'time'), objectOf('Time'), ...CLOCK),
    timedelta,
    'date.today': () => helper('dateOf', ['new Date()'], DATE),
    'date.fromisoformat': direct(imported('flintframe', 'date'), DATE),
    'datetime.now': now,
    'datetime.today': now,
    'datetime.utcnow': () => libraryCall('timestamp', ['new Date().toISOString().slice(0, -1)'], DATETIME),
    'datetime.combine': direct(runtime('combine'), DATETIME),
    'datetime.fromisoformat': direct(imported('flintframe', 'timestamp'), DATETIME),
    'datetime.fromtimestamp': (site) =>
      call('new Date', [infix(site.required(0), '*', atom('1000', INT), INT)], DATETIME),
    'datetime.strptime': direct(runtime('strptime'), DATETIME),
  }),
  'decimal.Decimal'(site) {
    const value = site.required(0, 'value')
    return value.type.kind === 'float'
      ? helper('exactDecimal', [value], objectOf('Decimal'))
      : libraryCall('Decimal', [value], objectOf('Decimal'))
  },
  'collections.defaultdict': defaultdict,
  'collections.OrderedDict': BUILTINS.dict,
  'collections.Counter'(site) {
    const items = site.optional(0, undefined, { isConsumed: true })
    return {
      ...helper('Counter', items ? [items] : [], dictOf(items ? itemOf(items.type) : NEVER, INT)),
      isLoose: !items,
    }
  },
  'functools.reduce': reduce,
  'itertools.product': (site) => zipped('product', site),
  'itertools.islice': (site) =>
    helper('islice', [itemsAt(site, 0), ...site.positional().slice(1)], listOf(itemOf(itemsAt(site, 0).type))),
  'itertools.combinations': (site) =>
    helper(
      'combinations',
      [itemsAt(site, 0), site.required(1)],
      listOf(containerOf('items', itemOf(itemsAt(site, 0).type))),
    ),
  'itertools.chain'(site) {
    if (site.call.args.some(({ kind }) => kind === 'Starred')) {
      site.call.args.forEach((node) => site.skip(node))
      return flattened(site.context.value(nodeAt(site.call, { kind: 'List', items: site.call.args })))
    }
    const items = site
      .positional()
      .map((_, i): Expr => nodeAt(site.call, { kind: 'Starred', value: site.call.args[i] }))
    return site.context.value(nodeAt(site.call, { kind: 'List', items }))
  },
  'json.loads': direct(runtime('loads'), UNKNOWN),
  'json.dumps': (site) =>
    helper('dumps', [withMarkedFloats(site.required(0, 'obj')), ...site.options(...DUMP_OPTIONS)], STR),
  'json.load': (site) => helper('loads', [method(site.required(0), 'read', [], STR)], UNKNOWN),
  'json.dump': (site) => {
    const text = helper('dumps', [withMarkedFloats(site.required(0)), ...site.options(...DUMP_OPTIONS)], STR)
    return method(site.required(1), 'write', [text], NONE)
  },
  'sys.exit': exit,
  'sys.stdout.write': direct('process.stdout.write', NONE),
  'sys.stderr.write': direct('process.stderr.write', NONE),
  'time.time': () => infix(atom('Date.now()', INT), '/', atom('1000', INT), FLOAT),
  'time.perf_counter': () => infix(atom('performance.now()', FLOAT), '/', atom('1000', INT), FLOAT),
  'time.sleep': direct(runtime('sleep'), NONE),
  ...prefixed('os', {
    getenv: environment,
    'environ.get': environment,
    getcwd: direct('process.cwd', STR),
    listdir: direct(fs('readdirSync'), listOf(STR)),
    remove: direct(fs('unlinkSync'), NONE),
    mkdir: direct(fs('mkdirSync'), NONE),
    makedirs(site) {
      site.take(-1, 'exist_ok')
      return call(fs('mkdirSync'), [pathText(site.required(0)), '{ recursive: true }'], NONE)
    },
    'path.join': direct(runtime('joinPath'), STR),
    'path.exists': direct(fs('existsSync'), BOOL),
    'path.abspath': direct(path('resolve'), STR),
    ...prefixed(
      'path',
      each('basename dirname', (name) => direct(path(name), STR)),
    ),
  }),
  'shutil.rmtree': (site) =>
    call(
      fs('rmSync'),
      [
        pathText(site.required(0, 'path')),
        `{ recursive: true, force: ${site.optional(1, 'ignore_errors')?.text ?? false} }`,
      ],
      NONE,
    ),
  'tempfile.mkdtemp': (site) => helper('mkdtemp', [site.optional(1, 'prefix') ?? []].flat(), STR),
  'tempfile.gettempdir': direct(imported('node:os', 'tmpdir'), STR),
  'glob.glob': direct(runtime('glob'), listOf(STR)),
  'fileinput.input'(site) {
    const decompresses = site.peek(-1, 'openhook')?.source.endsWith('hook_compressed') && site.take(-1, 'openhook')
    return helper('linesOf', [site.required(0, 'files'), ...(decompresses ? ['true'] : [])], listOf(STR))
  },
}

export const VALUES: Readonly<Record<string, Code>> = {
  ...Object.fromEntries(
    Object.entries(EXCEPTIONS).map(([name, ours]) => [`builtins.${name}`, atom(runtime(ours), UNKNOWN)]),
  ),
  ...SCRIPTING_VALUES,
  'builtins.__name__': atom("'__main__'", STR),
  'builtins.__file__': atom('process.argv[1]', STR),
  'sys.argv': atom('process.argv.slice(1)', listOf(STR)),
  'sys.maxsize': atom('9223372036854775807n', UNKNOWN),
  'sys.executable': atom('process.execPath', STR),
  'math.pi': atom('Math.PI', FLOAT),
  'math.e': atom('Math.E', FLOAT),
  'math.inf': atom('Infinity', FLOAT),
  'math.nan': atom('NaN', FLOAT),
  'os.sep': atom(path('sep'), STR),
  'os.path.sep': atom(path('sep'), STR),
  'os.environ': helper('environ', [], dictOf(STR, STR)),
  'decimal.Decimal': atom(imported('flintframe', 'Decimal'), UNKNOWN),
  'string.punctuation': atom("'!\"#$%&\\'()*+,-./:;<=>?@[\\\\]^_`{|}~'", STR),
  'string.digits': atom("'0123456789'", STR),
  'string.ascii_lowercase': atom("'abcdefghijklmnopqrstuvwxyz'", STR),
  'string.ascii_uppercase': atom("'ABCDEFGHIJKLMNOPQRSTUVWXYZ'", STR),
  ...Object.fromEntries(
    Object.entries({ IGNORECASE, I: IGNORECASE, MULTILINE, M: MULTILINE, DOTALL, S: DOTALL }).map(([name, flag]) => [
      `re.${name}`,
      atom(`${flag} /* ${name} */`, INT),
    ]),
  ),
}
