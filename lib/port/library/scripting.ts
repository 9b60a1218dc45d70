/** The modules with which a job is configured, logged and given its records. */
import { NOTHING, atom, call, helper, method, objectText, quote, type Code } from '../output/code'
import { imported, runtime } from '../output/marks'
import { LOG_LEVELS } from '../runtime/logging'
import type { CallRule, CallSite } from '../translate/call-site'
import { Unportable } from '../translate/context'
import { plain, shapeArguments } from '../translate/conversions'
import { keywordMap, looseArguments } from '../translate/functions'
import { selfDescribed } from '../translate/mixing'
import {
  BOOL,
  INT,
  NONE,
  STR,
  UNKNOWN,
  containerOf,
  dictOf,
  isObject,
  itemOf,
  listOf,
  objectOf,
  tupleOf,
  type Type,
} from '../types'
import { itemsAt } from './builtins'
import { PATH } from './spark-types'

const LOGGER = objectOf('Logger')
const LOG_METHODS = ['debug', 'info', 'warning', 'warn', 'error', 'exception', 'critical']

/** A helper that takes these arguments by position, and those keywords in an object. */
export const helperRule =
  (name: string, type: Type, count: number, ...options: string[]): CallRule =>
  (site) =>
    helper(name, [...Array.from({ length: count }, (_, i) => site.required(i)), ...site.options(...options)], type)

const instance =
  (name: string, ...names: string[]): CallRule =>
  (site) => {
    const args = names.map((each, i) => site.optional(i, each))
    const given = args.slice(0, args.findLastIndex(Boolean) + 1).map((arg) => arg ?? 'undefined')
    return call(`new ${runtime(name)}`, given, objectOf(name))
  }

/** There is no Python traceback to add, so an exception's own text is added. */
export function logMessage(site: CallSite, logger: Code, name: string): Code | undefined {
  if (!LOG_METHODS.includes(name)) return undefined
  const isTraced = site.take(-1, 'exc_info')?.source === 'True' || name === 'exception'
  const error = isTraced ? site.context.caught.at(-1) : undefined
  const ours = name === 'warn' ? 'warning' : name === 'exception' ? 'error' : name
  const line = method(logger, ours, site.positional().map(selfDescribed), NONE)
  return error ? atom(`(${line.text}, console.error(${error}))`, NONE) : line
}

function namedtuple(site: CallSite): Code {
  const name = site.take(0, 'typename')
  if (name?.kind !== 'Str' || !/^[\p{L}\p{N}_]+$/u.test(name.value))
    throw new Unportable('a named tuple needs its name written out')
  const args = [site.required(1, 'field_names'), site.optional(-1, 'defaults', { marksFloats: true }) ?? []].flat()
  if (itemOf(args[0].type).kind === 'tuple') throw new Unportable('write a NamedTuple as a class')
  return helper('namedtuple', args, { kind: 'object', name: 'NamedTuple', alias: name.value })
}

function partial(site: CallSite): Code {
  const [f, ...first] = site.call.args
  if (!f) return site.required(0)
  site.call.args.forEach((node) => site.skip(node))
  const named = keywordMap(site)
  return helper(
    'partial',
    [site.context.value(f), looseArguments(site.with(first)), ...(named ? [named] : [])],
    UNKNOWN,
  )
}

const digest =
  (algorithm: string): CallRule =>
  (site) => {
    const hash = call(imported('node:crypto', 'createHash'), [quote(algorithm)], objectOf('Hash'))
    return site.count > 0 ? method(hash, 'update', [site.required(0)], hash.type) : hash
  }

const topOf =
  (name: string): CallRule =>
  (site) => {
    const items = itemsAt(site, 1)
    const key = site.callback(2, 'key', [itemOf(items.type)])
    return helper(name, [site.required(0), items, key ?? []].flat(), listOf(itemOf(items.type)))
  }

const statistic =
  (name: string, ...rest: string[]): CallRule =>
  (site) => {
    site.required(0, 'data', { marksFloats: true })
    return helper(name, [itemsAt(site, 0), ...rest], UNKNOWN)
  }

const csv =
  (name: string, row: Type): CallRule =>
  (site) =>
    helper(name, [itemsAt(site, 0), ...site.options('delimiter', 'quotechar')], containerOf('iterator', row))

const copying =
  (name: string): CallRule =>
  (site) =>
    helper(name, [site.required(0)], site.required(0).type)

/** These set up Python itself, or its way to the JVM. */
const SET_UP_ONLY = [
  'findspark.init',
  'warnings.filterwarnings',
  'warnings.simplefilter',
  'sys.stdout.flush',
  'sys.setrecursionlimit',
  'gc.collect',
]

const nothing: CallRule = (site) => {
  for (const node of [...site.call.args, ...site.call.keywords.map(({ value }) => value)]) site.skip(node)
  return atom(NOTHING, NONE)
}

/** A notebook's `display`, which draws a frame as a table. */
function display(site: CallSite): Code {
  const value = site.required(0)
  return isObject(value.type, 'DataFrame')
    ? method(value, 'show', [], NONE)
    : helper('display', [value, ...shapeArguments(value)], NONE)
}

export const SCRIPTING_CALLS: Readonly<Record<string, CallRule>> = {
  'argparse.ArgumentParser'(site) {
    // It only lays out the help.
    site.take(-1, 'formatter_class')
    const options = site.options('prog', 'description', 'usage', 'epilog')
    const args =
      site.count > 0
        ? [objectText([`prog: ${site.required(0).text}`, ...options.map((each) => `...${each}`)])]
        : options
    return call(`new ${runtime('ArgumentParser')}`, args, objectOf('ArgumentParser'))
  },
  'logging.basicConfig': helperRule(
    'basicConfig',
    LOGGER,
    0,
    'level',
    'format',
    'datefmt',
    'stream',
    'handlers',
    'force',
  ),
  'logging.getLogger': (site) => helper('getLogger', [site.optional(0, 'name') ?? []].flat(), LOGGER),
  'logging.StreamHandler': instance('StreamHandler', 'stream'),
  'logging.Formatter': instance('Formatter', 'fmt', 'datefmt'),
  ...Object.fromEntries(
    LOG_METHODS.map((name): [string, CallRule] => [
      `logging.${name}`,
      (site) => logMessage(site, helper('basicConfig', [], LOGGER), name) as Code,
    ]),
  ),
  ...Object.fromEntries(SET_UP_ONLY.map((path) => [path, nothing])),
  'builtins.display': display,
  'IPython.display.display': display,
  'time.strftime': (site) => helper('strftime', ['new Date()', site.required(0)], STR),
  'traceback.print_exc': (site) => call('console.error', site.context.caught.slice(-1), NONE),
  'pathlib.Path': (site) => call(`new ${runtime('Path')}`, site.positional(), PATH),
  'os.path.isdir': helperRule('isDirectory', BOOL, 1),
  'os.path.isfile': helperRule('isFile', BOOL, 1),
  'os.path.splitext': helperRule('splitext', tupleOf(STR, STR), 1),
  'collections.namedtuple': namedtuple,
  'typing.NamedTuple': namedtuple,
  'dataclasses.asdict': helperRule('asdict', dictOf(STR, UNKNOWN), 1),
  'functools.partial': partial,
  'functools.wraps': helperRule('wraps', UNKNOWN, 1),
  'contextlib.contextmanager': helperRule('contextmanager', UNKNOWN, 1),
  'copy.copy': copying('copy'),
  'copy.deepcopy': copying('deepcopy'),
  ...Object.fromEntries(['md5', 'sha1', 'sha256', 'sha512'].map((name) => [`hashlib.${name}`, digest(name)])),
  'uuid.uuid4': () => call(imported('node:crypto', 'randomUUID'), [], STR),
  'heapq.nlargest': topOf('nlargest'),
  'heapq.nsmallest': topOf('nsmallest'),
  'statistics.mean': statistic('mean'),
  'statistics.median': statistic('median'),
  'statistics.stdev': statistic('stdev'),
  'statistics.pstdev': statistic('stdev', '0'),
  'csv.reader': csv('csvRows', listOf(STR)),
  'csv.DictReader': csv('csvDicts', dictOf(STR, STR)),
  'io.StringIO': (site) => helper('splitlines', [plain(site.required(0))], listOf(STR)),
  'itertools.groupby'(site) {
    const items = itemsAt(site, 0)
    const item = itemOf(items.type)
    const key = site.callback(1, 'key', [item])
    return helper('groupby', key ? [items, key] : [items], listOf(tupleOf(key?.returns ?? item, listOf(item))))
  },
  'itertools.permutations'(site) {
    const items = itemsAt(site, 0)
    return helper(
      'permutations',
      [items, site.optional(1, 'r') ?? []].flat(),
      listOf(containerOf('items', itemOf(items.type))),
    )
  },
  'itertools.zip_longest': (site) =>
    helper('zipLongest', [looseArguments(site), ...site.options('fillvalue')], listOf(containerOf('items', UNKNOWN))),
  're.escape': helperRule('escapeRegex', STR, 1),
  'itertools.accumulate': statistic('accumulate'),
  'itertools.chain.from_iterable': (site) => flattened(site.required(0, undefined, { isConsumed: true })),
  'calendar.monthrange'(site) {
    const [year, month] = [site.required(0), site.required(1)]
    const first = call(imported('flintframe', 'date'), [year, month, '1'], UNKNOWN)
    const parts = [helper('invoke', [first, "'weekday'"], INT), helper('daysInMonth', [year, month], INT)]
    return { ...atom(`[${parts.map(({ text }) => text).join(', ')}]`, tupleOf(INT, INT)), isLoose: true }
  },
  'builtins.dict.fromkeys'(site) {
    const [keys, value] = [itemsAt(site, 0), site.optional(1) ?? atom('null', NONE)]
    return helper('fromkeys', [keys, value], dictOf(itemOf(keys.type), value.type))
  },
  'builtins.str.maketrans': (site) =>
    helper('maketrans', [site.required(0), site.required(1), site.optional(2) ?? []].flat(), UNKNOWN),
}

/** The items of each of some iterables. */
export function flattened(lists: Code): Code {
  return helper('chain', [lists], listOf(itemOf(itemOf(lists.type))))
}

export const SCRIPTING_VALUES: Readonly<Record<string, Code>> = {
  ...Object.fromEntries(
    Object.entries(LOG_LEVELS).map(([name, level]) => [`logging.${name}`, atom(`${level} /* ${name} */`, INT)]),
  ),
  ...Object.fromEntries(
    ['HALF_EVEN', 'HALF_UP', 'UP', 'DOWN'].map((name) => [`decimal.ROUND_${name}`, atom(`'ROUND_${name}'`, STR)]),
  ),
  'sys.stdout': atom('process.stdout', UNKNOWN),
  'sys.stderr': atom('process.stderr', UNKNOWN),
  'json.JSONDecodeError': atom(runtime('JSONDecodeError'), UNKNOWN),
  'json.decoder.JSONDecodeError': atom(runtime('JSONDecodeError'), UNKNOWN),
  'enum.Enum': atom(runtime('Enum'), objectOf('EnumClass')),
}
