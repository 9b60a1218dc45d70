import type { Expr } from '../syntax/ast'
import {
  BOOL,
  BYTES,
  FLOAT,
  INT,
  NONE,
  NUMBER,
  STR,
  UNKNOWN,
  containerOf,
  dictOf,
  joinAll,
  objectOf,
  optional,
  tupleOf,
  type Type,
} from '../types'
import type { Context } from './context'

const SCALARS: Readonly<Record<string, Type>> = {
  int: INT,
  // Python lets an int stand for a float, and prints it as an int.
  float: NUMBER,
  str: STR,
  bool: BOOL,
  bytes: BYTES,
  date: objectOf('LocalDate'),
  datetime: objectOf('Date'),
}

const CONTAINERS: Readonly<Record<string, Parameters<typeof containerOf>[0]>> = {
  list: 'list',
  sequence: 'list',
  resultiterable: 'list',
  set: 'set',
  frozenset: 'set',
  iterable: 'iterator',
  iterator: 'iterator',
  generator: 'iterator',
  rdd: 'rdd',
  broadcast: 'broadcast',
  accumulator: 'accumulator',
}

const CLASSES =
  /^(Column|DataFrame|Row|SparkSession|SparkContext|GroupedData|WindowSpec|StructType|StructField|DataType|Decimal)$/

/** The type that an annotation names. What it does not know is unknown, which is always safe. */
export function annotatedType(context: Context, node: Expr): Type {
  if (node.kind === 'Constant') return NONE
  if (node.kind === 'Binary') return joinAll([node.left, node.right].map((part) => annotatedType(context, part)))
  const head = node.kind === 'Subscript' ? node.owner : node
  const name = head.kind === 'Name' || head.kind === 'Attribute' ? head.name : head.kind === 'Str' ? head.value : ''
  const known = head.kind === 'Name' || head.kind === 'Attribute' ? context.reference(head).type : UNKNOWN
  if (known.kind === 'class') return { kind: 'instance', node: known.node }
  if (CLASSES.test(name))
    return known.kind !== 'symbol' || /^(pyspark|decimal)\./.test(known.path) ? objectOf(name) : UNKNOWN
  const nodes = node.kind !== 'Subscript' ? [] : node.index.kind === 'Tuple' ? node.index.items : [node.index]
  const parts = nodes.map((part) => annotatedType(context, part))
  const [first = UNKNOWN, second = UNKNOWN] = parts
  const key = name.toLowerCase()
  if (Object.hasOwn(SCALARS, key)) return SCALARS[key]
  if (Object.hasOwn(CONTAINERS, key)) return containerOf(CONTAINERS[key], first)
  if (key === 'dict' || key === 'mapping') return dictOf(first, second)
  if (key === 'optional' || key === 'union') return key === 'union' ? joinAll(parts) : optional(first)
  if (key !== 'tuple') return UNKNOWN
  return nodes.length === 0 || nodes[1]?.kind === 'Ellipsis' ? containerOf('items', first) : tupleOf(...parts)
}

/** What was inferred, filled in from the annotation where inference knows nothing. */
export function refined(inferred: Type | undefined, annotated: Type | undefined): Type {
  if (!annotated || annotated.kind === 'unknown') return inferred ?? UNKNOWN
  if (!inferred || inferred.kind === 'never' || inferred.kind === 'unknown') return annotated
  if (inferred.kind === 'none') return optional(annotated)
  if ('item' in inferred && 'item' in annotated)
    return { ...inferred, item: refinedPart(inferred.item, annotated.item) }
  if (inferred.kind !== 'dict' || annotated.kind !== 'dict') return inferred
  return {
    ...inferred,
    key: refinedPart(inferred.key, annotated.key),
    value: refinedPart(inferred.value, annotated.value),
  }
}

/** Unknown numbers within a container may be marked as doubles, which JavaScript's operators must not meet. */
function refinedPart(inferred: Type, annotated: Type): Type {
  return inferred.kind === 'unknown' && (annotated === NUMBER || annotated === FLOAT)
    ? inferred
    : refined(inferred, annotated)
}
