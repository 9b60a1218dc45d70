import { INT, isNumeric, isOrderable, isTimestamp, sameType, type DataType } from '../../../data/types/data-types'
import { evaluateConstant, isFoldable } from '../../../functions/interpret'
import { findFunction } from '../../../functions/registry'
import {
  literal,
  type AggregateCall,
  type Call,
  type Expr,
  type Literal,
  type WindowCall,
} from '../../../plan/expression'
import type { FrameBound, UnresolvedExpr, UnresolvedWindow, WindowFrame } from '../../../plan/unresolved-expression'
import { comparatorOf } from '../../../semantics/ordering/comparators'
import type { Context } from '../analysis-context'
import { analysisError, typeName } from '../analysis-errors'
import type { Resolved, ResolvedOrder } from '../resolved'
import { hasAggregate } from './expression-checks'
import type { Resolution } from './resolution'
import { exprsOf, mapAggregates, resolveCall, textsOf } from './resolve-calls'
import { misplacedOuterColumn } from './subquery-checks'

interface Frame {
  readonly frame: WindowFrame<Literal>
  readonly text: string
}
interface Bound {
  readonly bound: FrameBound<Literal>
  readonly text: string
}

function mismatch(reason: string, message: string): Error {
  return analysisError(`DATATYPE_MISMATCH.${reason}`, message)
}

export function resolveWindow(outside: Resolution, window: UnresolvedWindow): Resolved {
  const resolver = outside.at({ inWindow: true })
  const { child } = window
  const applied = child.kind === 'Call' ? resolveCall(resolver, child, true) : resolver.resolve(child)
  const partitionBy = window.partitionBy.map((key) => resolver.resolve(key))
  const orderBy = window.orderBy.map((order) => resolver.resolveOrder(order))
  const unordered = partitionBy.find(({ expr }) => !isOrderable(expr.type))
  if (unordered) {
    const message = `A window cannot be partitioned by ${unordered.text}: ${typeName(unordered.expr.type)} has no order.`
    throw analysisError('EXPRESSION_TYPE_IS_NOT_ORDERABLE', message)
  }
  const { frame, text: frameText } = frameOf(resolver, window, applied, orderBy)
  const spec = [
    ...(partitionBy.length > 0 ? [`PARTITION BY ${textsOf(partitionBy).join(', ')}`] : []),
    ...(orderBy.length > 0 ? [`ORDER BY ${orderBy.map(({ text }) => text).join(', ')}`] : []),
    frameText,
  ]
  const text = `${applied.text} OVER (${spec.join(' ')})`

  const windowed = (call: AggregateCall | Call): WindowCall => {
    if (call.kind === 'AggregateCall' && call.distinct) {
      const message = `A window cannot apply DISTINCT, as in ${text}. Try size(collect_set(…)).`
      throw analysisError('DISTINCT_WINDOW_FUNCTION_UNSUPPORTED', message)
    }
    const definition = findFunction(call.name)
    const isPartial = orderBy.length > 0 || frame.lower !== 'unbounded' || frame.upper !== 'unbounded'
    if (definition?.kind === 'aggregate' && definition.wholePartitions && isPartial) {
      const message = `The window of ${applied.text} takes no ORDER BY or frame. Use percentile for a running value.`
      throw analysisError('INVALID_WINDOW_SPEC_FOR_AGGREGATION_FUNC', message)
    }
    const keys = { partitionBy: exprsOf(partitionBy), orderBy: orderBy.map(({ order }) => order) }
    const inputs = [...call.args, ...keys.partitionBy, ...keys.orderBy.map(({ expr }) => expr)]
    if (inputs.some(({ kind }) => kind === 'OuterReference')) throw misplacedOuterColumn('A window')
    return { kind: 'WindowCall', call, ...keys, frame, type: call.type, nullable: call.nullable }
  }
  if (isWindowFunction(applied.expr)) return { expr: windowed(applied.expr), text }
  const kind = child.kind === 'Call' ? findFunction(child.name)?.kind : undefined
  if ((kind === 'aggregate' || kind === 'rewrite') && hasAggregate(applied.expr)) {
    return { expr: mapAggregates(applied.expr, windowed), text }
  }
  const message = `${applied.text} is neither an aggregate nor a window function, so it cannot have a window.`
  throw analysisError('UNSUPPORTED_EXPR_FOR_WINDOW', message, { sqlExpr: `"${applied.text}"` })
}

function isWindowFunction(expr: Expr): expr is Call {
  return expr.kind === 'Call' && findFunction(expr.name)?.kind === 'window'
}

function frameOf(
  resolver: Resolution,
  window: UnresolvedWindow,
  applied: Resolved,
  orderBy: readonly ResolvedOrder[],
): Frame {
  const imposed = imposedFrame(resolver.context, applied.expr)
  const written = window.frame && writtenFrame(resolver, window.frame, orderBy)
  if (imposed && written && imposed.text !== written.text) {
    const message = `${applied.text} always uses the frame ${imposed.text}, so it cannot be given ${written.text}.`
    throw analysisError('_LEGACY_ERROR_TEMP_1036', message)
  }
  if (orderBy.length === 0 && isWindowFunction(applied.expr)) {
    throw analysisError('WINDOW_FUNCTION_FRAME_NOT_ORDERED', `${applied.text} needs a window with an ORDER BY.`)
  }
  const start = rowBound(-Infinity)
  return (
    imposed ??
    written ??
    (orderBy.length > 0 ? joinBounds('range', start, rowBound(0)) : joinBounds('rows', start, rowBound(Infinity)))
  )
}

function joinBounds(unit: 'rows' | 'range', lower: Bound, upper: Bound): Frame {
  const text = `${unit.toUpperCase()} BETWEEN ${lower.text} AND ${upper.text}`
  return { frame: { unit, lower: lower.bound, upper: upper.bound }, text }
}

function fixedRowBound(offset: number): Bound {
  return { bound: { offset: literal(offset, INT) }, text: `${offset} FOLLOWING` }
}

function rowBound(offset: number): Bound {
  if (offset === 0) return { bound: 'current', text: 'CURRENT ROW' }
  if (Number.isFinite(offset)) return fixedRowBound(offset)
  return { bound: 'unbounded', text: offset < 0 ? 'UNBOUNDED PRECEDING' : 'UNBOUNDED FOLLOWING' }
}

function imposedFrame({ settings }: Context, expr: Expr): Frame | undefined {
  if (expr.kind !== 'Call') return undefined
  const definition = findFunction(expr.name)
  if (definition?.kind !== 'window' || !definition.frame) return undefined
  const [lower, upper] = definition.frame({ name: expr.name, args: expr.args, settings, bound: expr.bound })
  const boundOf = lower === upper ? fixedRowBound : rowBound
  return joinBounds(definition.frameUnit ?? 'rows', boundOf(lower), boundOf(upper))
}

function writtenFrame(
  resolver: Resolution,
  frame: WindowFrame<UnresolvedExpr>,
  orderBy: readonly ResolvedOrder[],
): Frame {
  const { unit } = frame
  if (unit === 'range' && orderBy.length === 0 && (frame.lower !== 'unbounded' || frame.upper !== 'unbounded')) {
    throw mismatch('RANGE_FRAME_WITHOUT_ORDER', 'A RANGE frame needs a window with an ORDER BY.')
  }
  const boundOf = (bound: FrameBound<UnresolvedExpr>, side: number): Bound => {
    if (typeof bound === 'string') return rowBound(bound === 'current' ? 0 : side)
    if (unit === 'range' && orderBy.length > 1) {
      throw mismatch('RANGE_FRAME_MULTI_ORDER', 'A RANGE frame with an offset needs exactly one ORDER BY expression.')
    }
    return offsetBound(resolver, bound.offset, unit === 'range' ? orderBy[0].order.expr.type : undefined)
  }
  const result = joinBounds(unit, boundOf(frame.lower, -Infinity), boundOf(frame.upper, Infinity))
  const { lower, upper } = result.frame
  if (typeof lower !== 'string' && typeof upper !== 'string' && isOrderable(lower.offset.type)) {
    if (lower.offset.type.kind !== upper.offset.type.kind) {
      throw mismatch('SPECIFIED_WINDOW_FRAME_DIFF_TYPES', `The bounds of ${result.text} have different types.`)
    }
    if (comparatorOf(lower.offset.type)(lower.offset.value, upper.offset.value) > 0) {
      throw mismatch('SPECIFIED_WINDOW_FRAME_WRONG_COMPARISON', `The frame ${result.text} ends before it starts.`)
    }
  }
  return result
}

/** `orderType` is the type of the ORDER BY expression of a RANGE frame. */
function offsetBound(resolver: Resolution, offset: UnresolvedExpr, orderType?: DataType): Bound {
  const { context } = resolver
  const written = resolver.resolve(offset)
  if (!isFoldable(written.expr)) {
    throw mismatch('SPECIFIED_WINDOW_FRAME_WITHOUT_FOLDABLE', `The frame bound ${written.text} must be a constant.`)
  }
  const type = orderType ? rangeOffsetType(orderType, written.expr.type) : written.expr.type
  if (!orderType && type.kind !== 'int') {
    const message = `A ROWS frame counts in INT, and ${written.text} is ${typeName(type)}.`
    throw mismatch('SPECIFIED_WINDOW_FRAME_UNACCEPTED_TYPE', message)
  }
  const value = evaluateConstant(context.cast(written.expr, type), context.settings)
  if (value === null) throw mismatch('SPECIFIED_WINDOW_FRAME_UNACCEPTED_TYPE', 'A frame bound cannot be NULL.')
  const negated =
    offset.kind === 'Call' && ['negative', 'unary -'].includes(offset.name) && sameType(type, written.expr.type)
  const text = negated ? `${resolver.resolve(offset.args[0]).text} PRECEDING` : `${written.text} FOLLOWING`
  return { bound: { offset: literal(value, type) }, text }
}

function rangeOffsetType(order: DataType, offset: DataType): DataType {
  const isInterval = ({ kind }: DataType): boolean => kind.endsWith('_interval')
  if (isNumeric(order) && (isNumeric(offset) || offset.kind === 'string')) return order
  if (isInterval(order) && order.kind === offset.kind) return offset
  const isWholeDays = offset.kind !== 'day_time_interval' || offset.end === 'day'
  if (order.kind === 'date' && (offset.kind === 'int' || (isInterval(offset) && isWholeDays))) return offset
  if (isTimestamp(order) && isInterval(offset)) return offset
  // Spark casts the offset to the order's type if it can, and then finds that it is no distance.
  const isCast = order.kind === 'string' || order.kind === 'boolean' || !(isNumeric(offset) || isInterval(offset))
  throw mismatch(
    isCast ? 'SPECIFIED_WINDOW_FRAME_UNACCEPTED_TYPE' : 'RANGE_FRAME_INVALID_TYPE',
    `A RANGE frame over ${typeName(order)} cannot have an offset of type ${typeName(offset)}.`,
  )
}
