/** The methods of `str`, `bytes`, `list`, `dict`, `set` and dates. */
import { Level, atom, helper, infix, method, operand, quote, type Code } from '../output/code'
import type { CallSite } from '../translate/call-site'
import { arrayOf, assumed, isSimple, iterableOf } from '../translate/conversions'
import { blur, grow, wantOfItems } from '../translate/growth'
import { selfDescribed } from '../translate/mixing'
import {
  BOOL,
  BYTES,
  INT,
  NEVER,
  NONE,
  STR,
  UNKNOWN,
  containerOf,
  dictOf,
  isArray,
  isObject,
  isPrimitive,
  itemOf,
  join,
  listOf,
  losesShape,
  objectOf,
  tupleOf,
  type Type,
} from '../types'
import { orderingOptions } from './builtins'
import { byName } from './spark-types'

/** Gives `undefined` to leave the call to the runtime. */
type Rule = (site: CallSite, owner: Code) => Code | undefined

interface Methods {
  /** Every method, with what it gives. */
  readonly results: (owner: Type) => ReadonlyMap<string, Type>
  /** Those that JavaScript has a way of its own to write. */
  readonly rules: Readonly<Record<string, Rule>>
}

const native =
  (name: string, count: number, type: Type): Rule =>
  (site, owner) => {
    const args = site.count === count && site.call.keywords.length === 0 ? site.positional() : undefined
    return args?.every((arg) => arg.type.kind === 'str') ? method(owner, name, args, type) : undefined
  }

const viaHelper =
  (name: string, type: Type, ...names: string[]): Rule =>
  (site, owner) => {
    const args = names.map((each, i) => site.optional(i, each))
    return helper(name, [owner, ...args.slice(0, args.findLastIndex(Boolean) + 1).map((arg) => arg ?? 'null')], type)
  }

const either =
  (first: Rule, second: Rule): Rule =>
  (site, owner) =>
    first(site, owner) ?? second(site, owner)

const isPlainLiteral = (site: CallSite, position: number): boolean =>
  /^['"][^$]+['"]$/.test(site.peek(position)?.source ?? '')

const STRING_RESULTS = byName([
  [
    STR,
    'upper lower strip lstrip rstrip replace join format capitalize title ljust rjust center zfill removeprefix removesuffix casefold swapcase translate',
  ],
  [listOf(STR), 'split rsplit splitlines'],
  [tupleOf(STR, STR, STR), 'partition rpartition'],
  [BOOL, 'startswith endswith isdigit isnumeric isalpha isalnum isspace isupper islower'],
  [INT, 'find rfind index count'],
  [BYTES, 'encode'],
])

const STRING: Methods = {
  results: () => STRING_RESULTS,
  rules: {
    upper: native('toUpperCase', 0, STR),
    lower: native('toLowerCase', 0, STR),
    startswith: native('startsWith', 1, BOOL),
    endswith: native('endsWith', 1, BOOL),
    find: native('indexOf', 1, INT),
    strip: either(native('trim', 0, STR), viaHelper('strip', STR, 'chars')),
    lstrip: either(native('trimStart', 0, STR), viaHelper('lstrip', STR, 'chars')),
    rstrip: either(native('trimEnd', 0, STR), viaHelper('rstrip', STR, 'chars')),
    split: either(native('split', 1, listOf(STR)), viaHelper('split', listOf(STR), 'sep', 'maxsplit')),
    rsplit: viaHelper('rsplit', listOf(STR), 'sep', 'maxsplit'),
    splitlines: viaHelper('splitlines', listOf(STR)),
    capitalize: viaHelper('capitalize', STR),
    title: viaHelper('title', STR),
    zfill: viaHelper('zfill', STR, 'width'),
    // JavaScript reads a dollar in the replacement as a pattern.
    replace: either(
      (site, owner) =>
        isPlainLiteral(site, 1) || site.peek(1)?.source.length === 2
          ? native('replaceAll', 2, STR)(site, owner)
          : undefined,
      viaHelper('replace', STR, 'old', 'new', 'count'),
    ),
    join: (site, owner) => method(arrayOf(site.required(0, undefined, { isConsumed: true })), 'join', [owner], STR),
    format(site, owner) {
      const args = site.positional({ marksFloats: true }).map(({ text }) => text)
      return helper(
        'formatBraces',
        [owner, `[${args.join(', ')}]`, ...site.all({ marksFloats: true }).slice(args.length)],
        STR,
      )
    },
  },
}

function adding(name: string, kind: 'list' | 'set'): Rule {
  return (site, owner) => {
    const item = site.required(0, undefined, wantOfItems(site))
    grow(site, containerOf(kind, item.type))
    return method(owner, name, [item], NONE)
  }
}

function extending(kind: 'list' | 'set'): Rule {
  return (site, owner) => {
    const items = site.required(0, undefined, { ...wantOfItems(site), isConsumed: true })
    grow(site, containerOf(kind, itemOf(items.type)))
    // A spread of many items would overflow the stack, so only a list that is written out is spread.
    if (kind === 'set' || site.peek(0)?.kind !== 'List') return undefined
    return method(owner, 'push', [`...${operand(iterableOf(items), Level.Or)}`], NONE)
  }
}

const LIST: Methods = {
  results: (type) =>
    byName([
      [NONE, 'append extend insert remove clear reverse sort'],
      [INT, 'index count'],
      [itemOf(type), 'pop'],
      [type, 'copy'],
    ]),
  rules: {
    append: adding('push', 'list'),
    extend: extending('list'),
    insert: (site) => void grow(site, listOf(site.required(1).type)),
    copy: (_, owner) => arrayOf(owner, true),
    sort: (site, owner) => helper('sort', [owner, ...orderingOptions(site, itemOf(owner.type))], NONE),
  },
}

const SET: Methods = {
  results: (type) =>
    byName([
      [NONE, 'add discard remove update clear'],
      [type, 'copy union intersection difference symmetric_difference'],
      [BOOL, 'issubset issuperset isdisjoint'],
    ]),
  rules: { add: adding('add', 'set'), update: extending('set') },
}

const partsOf = (type: Type): [Type, Type] => (type.kind === 'dict' ? [type.key, type.value] : [UNKNOWN, UNKNOWN])

const DICT: Methods = {
  results(type) {
    const [key, value] = partsOf(type)
    return byName([
      [listOf(key), 'keys'],
      [listOf(value), 'values'],
      [listOf(tupleOf(key, value)), 'items most_common'],
      [value, 'get pop setdefault'],
      [type, 'copy'],
      [NONE, 'update clear'],
    ])
  },
  rules: {
    keys: (_, owner) => arrayOf(owner),
    values: (_, owner) => atom(`[...${method(owner, 'values', [], UNKNOWN).text}]`, listOf(partsOf(owner.type)[1])),
    items: (_, owner) => atom(`[...${operand(owner, Level.Or)}]`, listOf(tupleOf(...partsOf(owner.type)))),
    get(site, owner) {
      const [[keyType, valueType], key] = [partsOf(owner.type), site.required(0)]
      const given = site.optional(1) ?? atom('null', NONE)
      if (losesShape([valueType, given.type])) blur(site)
      const fallback = losesShape([valueType, given.type]) ? selfDescribed(given) : given
      if (site.count > 1) site.replace(1, '', fallback)
      const type = join(valueType, fallback.type)
      const isNative =
        isPrimitive(key.type) &&
        key.type.kind === keyType.kind &&
        !key.type.nullable &&
        !valueType.nullable &&
        valueType.kind !== 'unknown'
      if (!isNative || (site.count > 1 && !isSimple(site.call.args[1])))
        return helper('invoke', [owner, "'get'", ...site.positional()], type)
      return { ...infix(method(owner, 'get', [key], type), '??', fallback, type), level: Level.Conditional }
    },
    setdefault(site, owner) {
      const [key, value] = [site.required(0), site.optional(1)?.type ?? NONE]
      grow(site, dictOf(key.type, value))
      return helper('invoke', [owner, "'setdefault'", ...site.positional()], join(partsOf(owner.type)[1], value))
    },
    update(site) {
      const { type } = site.required(0)
      return void grow(site, type.kind === 'dict' ? type : dictOf(UNKNOWN, NEVER))
    },
  },
}

const BYTES_RESULTS = byName([[STR, 'decode hex']])

const DATE_RESULTS = byName([
  [STR, 'strftime isoformat'],
  [INT, 'weekday isoweekday'],
  [objectOf('LocalDate'), 'date'],
  [objectOf('Time'), 'time'],
  [UNKNOWN, 'timestamp'],
  [tupleOf(INT, INT, INT), 'isocalendar'],
])

const DATE: Methods = {
  results: (type) => new Map([...DATE_RESULTS, ['replace', type]]),
  rules: { replace: (site, owner) => invoked(site, owner, 'replace', owner.type, site.all()) },
}

function methodsOf(type: Type): Methods | undefined {
  if (isArray(type)) return LIST
  if (type.kind === 'bytes') return { results: () => BYTES_RESULTS, rules: {} }
  if (isObject(type, 'Date') || isObject(type, 'LocalDate')) return DATE
  return type.kind === 'str' ? STRING : type.kind === 'set' ? SET : type.kind === 'dict' ? DICT : undefined
}

export function invoked(
  site: CallSite,
  owner: Code,
  name: string,
  type: Type,
  args = site.positional().map(({ text }) => text),
): Code {
  return { ...helper('invoke', [owner, quote(name), ...args], type), isLoose: isArray(type) }
}

/** The call, or `undefined` if the owner's type has no such method. */
export function callPlainMethod(site: CallSite, owner: Code, name: string): Code | undefined {
  const methods = methodsOf(owner.type)
  const type = methods?.results(owner.type).get(name)
  return type && (methods?.rules[name]?.(site, owner) ?? invoked(site, owner, name, type))
}

const CANDIDATES = [
  STR,
  listOf(UNKNOWN),
  dictOf(UNKNOWN, UNKNOWN),
  containerOf('set', UNKNOWN),
  BYTES,
  objectOf('Date'),
]

/** The plain types that have a method of this name. */
export function plainOwnersOf(name: string): Type[] {
  return CANDIDATES.filter((type) => methodsOf(type)?.results(type).has(name))
}

/** A call on a value of unknown type, of a method that only one plain type has. */
export function callOnlyOwner(site: CallSite, owner: Code, type: Type, name: string): Code | undefined {
  // A dict of unknown origin may be a plain object, which only the runtime's methods take.
  if (type.kind === 'dict') return invoked(site, owner, name, DICT.results(type).get(name) ?? UNKNOWN)
  return callPlainMethod(site, assumed(owner, type), name)
}
