/** The methods of an RDD and those that make one, which carry the type of the elements along. */
import { atom, cast, helper, method, pin, property, type Code } from '../output/code'
import { imported, runtime } from '../output/marks'
import type { CallSite } from '../translate/call-site'
import { iterableOf, textOf, withMarkedFloats, withStructs } from '../translate/conversions'
import { readsFields } from '../translate/mixing'
import {
  BOOL,
  FLOAT,
  INT,
  NONE,
  NUMBER,
  FRAME,
  STR,
  UNKNOWN,
  containerOf,
  dictOf,
  isNumber,
  isObject,
  isUnknown,
  itemAt,
  itemOf,
  join,
  listOf,
  losesShape,
  objectOf,
  optional,
  rddOf,
  someType,
  tupleOf,
  type Type,
} from '../types'
import { methodParameters } from './reflection'
import { callObjectMethod, infersSchema, requireMember } from './spark'
import { CONTEXT, LEVEL, byName } from './spark-types'

interface Elements {
  readonly item: Type
  readonly key: Type
  readonly value: Type
}

type Rule = (site: CallSite, elements: Elements) => Type

const pairs = (key: Type, value: Type): Type => rddOf(tupleOf(key, value))
const iterator = (item: Type): Type => containerOf('iterator', item)
const otherItem = (site: CallSite): Type => itemOf(site.required(0, 'other').type)
const otherValue = (site: CallSite): Type => itemAt(otherItem(site), 1)

/** A fold that starts from the int 0 and adds floats ends as a float. */
export function settled(start: Type, end: Type): Type {
  if (start.kind === 'int' && end.kind === 'number') return FLOAT
  return end.kind === 'tuple' ? tupleOf(...end.items.map((item, i) => settled(itemAt(start, i), item))) : end
}

/** The type of what is folded: it starts as `start`, and grows with what each step gives until it holds still. */
function folded(start: Type, step: (total: Type) => Type): Type {
  const once = join(start, step(start))
  return settled(start, join(once, step(once)))
}

function reduced(site: CallSite, position: number, name: string, start: Type): Type {
  return folded(start, (total) => site.returns(position, name, [total, total]))
}

function aggregated(site: CallSite, start: Type, item: Type, [step, merge]: readonly string[]): Type {
  const total = folded(start, (each) => site.returns(1, step, [each, item]))
  return settled(start, join(total, site.returns(2, merge, [total, total])))
}

/** TypeScript would take an empty array or a tuple that starts a fold for less than it becomes. */
function fromZero(site: CallSite, fold: (start: Type) => Type): Type {
  const zero = site.required(0, 'zeroValue')
  const type = settled(zero.type, fold(zero.type))
  const start = losesShape([zero.type, type]) && someType(type, isUnknown) ? withMarkedFloats(zero) : zero
  site.replace(0, 'zeroValue', pin({ ...start, type, isLoose: start.isLoose || zero.type.kind === 'none' }))
  return type
}

const withKey =
  (position: number, name: string, result: (elements: Elements) => Type, of: keyof Elements = 'item'): Rule =>
  (site, elements) => {
    if (site.peek(position, name)?.kind !== 'Constant') site.callback(position, name, [elements[of]])
    return result(elements)
  }

const same = ({ item }: Elements): Type => rddOf(item)
const items = ({ item }: Elements): Type => listOf(item)
const element = ({ item }: Elements): Type => item
const indexed: Rule = (site, { item }) => rddOf(itemOf(site.returns(0, 'f', [INT, iterator(item)])))

const RULES: Readonly<Record<string, Rule>> = {
  map: (site, { item }) => rddOf(site.returns(0, 'f', [item])),
  flatMap: (site, { item }) => rddOf(site.yields(0, 'f', item)),
  mapPartitions: (site, { item }) => rddOf(itemOf(site.returns(0, 'f', [iterator(item)]))),
  mapPartitionsWithIndex: indexed,
  mapPartitionsWithSplit: indexed,
  mapValues: (site, { key, value }) => pairs(key, site.returns(0, 'f', [value])),
  flatMapValues: (site, { key, value }) => pairs(key, site.yields(0, 'f', value)),
  keyBy: (site, { item }) => pairs(site.returns(0, 'f', [item]), item),
  groupBy: (site, { item }) => pairs(site.returns(0, 'f', [item]), listOf(item)),
  filter(site, { item }) {
    site.predicate(0, 'f', item)
    return rddOf(item)
  },
  foreach: withKey(0, 'f', () => NONE),
  foreachPartition: (site, { item }) => site.returns(0, 'f', [iterator(item)]) && NONE,
  sortBy: withKey(0, 'keyfunc', same),
  sortByKey: withKey(2, 'keyfunc', same, 'key'),
  partitionBy: withKey(1, 'partitionFunc', same, 'key'),
  repartitionAndSortWithinPartitions(site, elements) {
    site.callback(3, 'keyfunc', [elements.key])
    return withKey(1, 'partitionFunc', same, 'key')(site, elements)
  },
  max: withKey(0, 'key', element),
  min: withKey(0, 'key', element),
  top: withKey(1, 'key', items),
  takeOrdered: withKey(1, 'key', items),
  reduce: (site, { item }) => reduced(site, 0, 'f', item),
  treeReduce: (site, { item }) => reduced(site, 0, 'f', item),
  reduceByKey: (site, { key, value }) => pairs(key, reduced(site, 0, 'func', value)),
  reduceByKeyLocally: (site, { key, value }) => dictOf(key, reduced(site, 0, 'func', value)),
  fold: (site, { item }) => fromZero(site, (zero) => reduced(site, 1, 'op', join(zero, item))),
  foldByKey: (site, { key, value }) =>
    pairs(
      key,
      fromZero(site, (zero) => reduced(site, 1, 'func', join(zero, value))),
    ),
  aggregate: (site, { item }) => fromZero(site, (zero) => aggregated(site, zero, item, ['seqOp', 'combOp'])),
  treeAggregate: (site, { item }) => fromZero(site, (zero) => aggregated(site, zero, item, ['seqOp', 'combOp'])),
  aggregateByKey: (site, { key, value }) =>
    pairs(
      key,
      fromZero(site, (zero) => aggregated(site, zero, value, ['seqFunc', 'combFunc'])),
    ),
  combineByKey: (site, { key, value }) =>
    pairs(key, aggregated(site, site.returns(0, 'createCombiner', [value]), value, ['mergeValue', 'mergeCombiners'])),
  groupByKey: withKey(1, 'partitionFunc', ({ key, value }) => pairs(key, listOf(value)), 'key'),
  union: (site, { item }) => rddOf(join(item, otherItem(site))),
  cartesian: (site, { item }) => pairs(item, otherItem(site)),
  zip: (site, { item }) => pairs(item, otherItem(site)),
  join: (site, { key, value }) => pairs(key, tupleOf(value, otherValue(site))),
  leftOuterJoin: (site, { key, value }) => pairs(key, tupleOf(value, optional(otherValue(site)))),
  rightOuterJoin: (site, { key, value }) => pairs(key, tupleOf(optional(value), otherValue(site))),
  fullOuterJoin: (site, { key, value }) => pairs(key, tupleOf(optional(value), optional(otherValue(site)))),
  cogroup: (site, { key, value }) => pairs(key, tupleOf(listOf(value), listOf(otherValue(site)))),
  groupWith: (site, { key, value }) =>
    pairs(key, tupleOf(listOf(value), ...site.positional().map(({ type }) => listOf(itemAt(itemOf(type), 1))))),
  histogram(site, { item }) {
    const buckets = site.required(0, 'buckets').type
    return tupleOf(buckets.kind === 'int' ? listOf(item.kind === 'float' ? FLOAT : NUMBER) : buckets, listOf(INT))
  },
}

function plainResults({ item, key, value }: Elements): Map<string, Type> {
  return byName([
    [rddOf(item), 'cache persist unpersist setName distinct intersection subtract subtractByKey sample sampleByKey'],
    [rddOf(item), 'repartition coalesce barrier'],
    [listOf(item), 'collect collectWithJobGroup take takeSample'],
    [item, 'first'],
    [isNumber(item) ? item : UNKNOWN, 'sum'],
    [iterator(item), 'toLocalIterator'],
    [rddOf(listOf(item)), 'glom'],
    [listOf(rddOf(item)), 'randomSplit'],
    [pairs(item, INT), 'zipWithIndex zipWithUniqueId'],
    [rddOf(key), 'keys'],
    [rddOf(value), 'values'],
    [listOf(value), 'lookup'],
    [dictOf(key, value), 'collectAsMap'],
    [dictOf(key, INT), 'countByKey'],
    [dictOf(item, INT), 'countByValue'],
    [rddOf(STR), 'pipe'],
    [INT, 'count countApprox countApproxDistinct getNumPartitions id'],
    [FLOAT, 'mean variance stdev sampleVariance sampleStdev sumApprox meanApprox'],
    [BOOL, 'isEmpty isCheckpointed isLocallyCheckpointed'],
    [objectOf('StatCounter'), 'stats'],
    [LEVEL, 'getStorageLevel'],
    [NONE, 'saveAsTextFile saveAsPickleFile checkpoint localCheckpoint'],
  ])
}

const TAKES_PAIRS = /ByKey|Values$|^(values|collectAsMap|lookup|join|\w+OuterJoin|cogroup)$/

export function callRddMethod(site: CallSite, given: Code, name: string): Code {
  // A row that is taken apart as a pair must first mark its floats.
  const isOfRows = isObject(itemOf(given.type), 'Row') && TAKES_PAIRS.test(name)
  const pair = tupleOf(UNKNOWN, UNKNOWN)
  const owner = isOfRows
    ? method(given, 'map', [`(row) => ${cast(helper('list', ['row'], UNKNOWN), pair).text}`], rddOf(pair))
    : given
  if (name === 'toDF') {
    readsFields(site.context, itemOf(owner.type))
    const rows = withMarkedFloats(owner)
    return method(infersSchema(site, 0) ? withStructs(rows) : rows, name, site.all(), FRAME)
  }
  site.inTasks()
  requireMember('RDD', name, site.call.callee.line)
  const item = itemOf(owner.type)
  if (name === 'sum' && isUnknown(item)) return method(owner, 'fold', ['0', runtime('add')], UNKNOWN)
  // An array would be written as a tuple, and a whole float as an int.
  if (name === 'saveAsTextFile' && someType(item, ({ kind }) => kind === 'float' || kind === 'list'))
    return method(
      method(owner, 'map', [`(item) => ${textOf(atom('item', item)).text}`], rddOf(STR)),
      name,
      site.all(),
      NONE,
    )
  const elements = { item, key: itemAt(item, 0), value: itemAt(item, 1) }
  const type = Object.hasOwn(RULES, name) ? RULES[name](site, elements) : (plainResults(elements).get(name) ?? UNKNOWN)
  const code = method(owner, name, site.all(undefined, methodParameters('RDD', name)), type)
  if (name === 'countByKey' || name === 'countByValue') return helper('defaultdict', ['() => 0', code], type)
  return name === 'toDebugString' ? helper('invoke', [code, "'encode'"], { kind: 'bytes' }) : code
}

export function rddProperty(owner: Code, name: string): Code {
  return property(owner, name, name === 'context' || name === 'ctx' ? CONTEXT : name.startsWith('is_') ? BOOL : UNKNOWN)
}

function parallelize(site: CallSite, owner: Code): Code {
  const node = site.take(0, 'c')
  const data = node && site.context.value(node, { isConsumed: true })
  if (!node || !data) return site.required(0, 'c')
  const slices = site.optional(1, 'numSlices')
  const rest = slices ? [slices] : []
  if (data.type.kind !== 'range') {
    const isEmpty = isUnknown(itemOf(data.type))
    const items = iterableOf(isEmpty ? data : { ...data, isLoose: false })
    return method(owner, 'parallelize', [items, ...rest], rddOf(itemOf(data.type)))
  }
  if (node.kind !== 'Call' || node.callee.source !== 'range')
    return helper('parallelizeRange', [owner, data, ...rest], rddOf(INT))
  const bounds = node.args.map((bound) => site.context.value(bound).text)
  return method(owner, 'range', slices ? [...bounds, `{ numSlices: ${slices.text} }`] : bounds, rddOf(INT))
}

export function callContextMethod(site: CallSite, owner: Code, name: string): Code {
  const typed = (type: Type): Code =>
    method(owner, name, site.all(undefined, methodParameters('SparkContext', name)), type)
  switch (name) {
    case 'parallelize':
      return parallelize(site, owner)
    case 'getSystemProperty':
    case 'setSystemProperty':
      return method(atom(imported('flintframe', 'SparkContext'), UNKNOWN), name, site.all(), UNKNOWN)
    case 'union':
      return typed(rddOf(itemOf(itemOf(site.required(0, 'rdds').type))))
    case 'broadcast':
    case 'accumulator': {
      const value = pin(site.required(0, 'value'))
      site.replace(0, 'value', value)
      return typed(containerOf(name, value.type))
    }
    case 'runJob':
      return typed(listOf(itemOf(site.returns(1, 'partitionFunc', [iterator(itemOf(site.required(0, 'rdd').type))]))))
    default:
      return callObjectMethod(site, owner, 'SparkContext', name)
  }
}
