import { BOOLEAN, type DataType, isFloating, sameType } from '../../data/types/data-types'
import { storageOf } from '../../data/vectors/vector'
import type { Call, Literal } from '../../plan/expression'
import type { LoopBuilder, Slot } from './loop-builder'

type Template = (a: string, b: string) => string

/** A `Long` has one form, so JavaScript's own operators order every exact type. */
const EXACT = new Map<string, Template>([
  ['=', (a, b) => `${a} === ${b}`],
  ['<', (a, b) => `${a} < ${b}`],
  ['<=', (a, b) => `${a} <= ${b}`],
  ['>', (a, b) => `${a} > ${b}`],
  ['>=', (a, b) => `${a} >= ${b}`],
])

/** NaN equals itself and is above everything. */
const FLOATING = new Map<string, Template>([
  ['=', (a, b) => `${a} === ${b} || (${a} !== ${a} && ${b} !== ${b})`],
  ['<', (a, b) => `${a} < ${b} || (${b} !== ${b} && ${a} === ${a})`],
  ['<=', (a, b) => `${a} <= ${b} || ${b} !== ${b}`],
  ['>', (a, b) => `${a} > ${b} || (${a} !== ${a} && ${b} === ${b})`],
  ['>=', (a, b) => `${a} >= ${b} || ${a} !== ${a}`],
])

/** Up to this many candidates, testing each beats a `Set`. */
const SHORT_LIST = 8

/** Inline forms of the comparisons and of `in` with constants, for values that are JavaScript primitives. */
export function emitComparison(call: Call, loop: LoopBuilder): Slot | undefined {
  if (call.name !== 'in' && !EXACT.has(call.name)) return undefined
  const { type } = call.args[0]
  if (!call.args.every((arg) => sameType(arg.type, type))) return undefined
  if (call.name === 'in') return emitIn(call, loop)
  const template = templateOf(call.name, type)
  return template && loop.strict(call.args, BOOLEAN, ([a, b], { value }) => loop.line(`${value} = ${template(a, b)};`))
}

function templateOf(name: string, type: DataType): Template | undefined {
  if (type.kind === 'string') return name === '=' && !type.collation ? EXACT.get(name) : undefined
  const storage = storageOf(type)
  if (storage === 'bytes' || storage === 'list' || storage === 'struct') return undefined
  return (isFloating(type) ? FLOATING : EXACT).get(name)
}

function emitIn({ args: [needle, ...list] }: Call, loop: LoopBuilder): Slot | undefined {
  const equals = templateOf('=', needle.type)
  if (!equals || list.length === 0 || !list.every((item): item is Literal => item.kind === 'Literal')) return undefined
  const candidates = list.map((item) => item.value).filter((value) => value !== null)
  return loop.strict([needle], BOOLEAN, ([value], result) => {
    // A `Set` also takes NaN for NaN and -0 for 0.
    const tests =
      candidates.length === 0 || candidates.length > SHORT_LIST
        ? [`${loop.constant(new Set(candidates))}.has(${value})`]
        : candidates.map((candidate) => equals(value, loop.constant(candidate)))
    loop.line(`${result.value} = ${tests.join(' || ')};`)
    if (candidates.length < list.length) loop.line(`${result.isNull} = !${result.value};`)
  })
}
