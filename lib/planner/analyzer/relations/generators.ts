import { notImplemented } from '../../../data/errors/exceptions'
import { INT, LONG, isNumeric, quoteIdentifier } from '../../../data/types/data-types'
import { evaluateConstant, isFoldable } from '../../../functions/interpret'
import { findFunction } from '../../../functions/registry'
import type { LateralView, TableFunction } from '../../../plan/unresolved-plan'
import type { Context } from '../analysis-context'
import { analysisError, typeName } from '../analysis-errors'
import { checkNoNestedGenerator, isGenerator } from '../expressions/expression-checks'
import { findOwnFunction } from '../expressions/function-lookup'
import { Resolver } from '../expressions/resolver'
import { checkNoOuterColumn } from '../expressions/subquery-checks'
import { generate, nullable, oneRow, restrict } from '../plans/build-plans'
import { analyzedOf, scopeColumn, type Analyzed } from '../scope'
import { analyzeRange, resolveAlone } from './leaves'
import { generatedAttributes, isOuter } from './select-list'

function applyGenerator(context: Context, input: Analyzed, node: Omit<LateralView, 'kind' | 'child'>): Analyzed {
  const resolver = new Resolver(context, { input, selects: true })
  const resolved = resolver.resolve(node.generator)
  const { expr } = resolved
  if (!isGenerator(expr)) {
    throw analysisError('UNSUPPORTED_GENERATOR.NOT_GENERATOR', `${resolved.text} is not a generator, such as explode.`)
  }
  checkNoNestedGenerator(resolved)
  if (input.columns.length > 0) checkNoOuterColumn(context, [expr], 'A generator')
  const attributes = generatedAttributes(context, expr, node.columnNames)
  const generated = node.outer ? attributes.map(nullable) : attributes
  const plan = generate(resolver.inputPlan(), expr, generated, node.outer || isOuter(expr))
  const qualifier = node.alias ? [node.alias] : []
  return {
    plan: restrict(plan, [...input.plan.output, ...generated]),
    columns: [...input.columns, ...generated.map((attribute) => scopeColumn(attribute, qualifier))],
    hidden: input.hidden,
    below: input,
  }
}

export function analyzeLateralView(context: Context, node: LateralView): Analyzed {
  return applyGenerator(context, context.analyze(node.child), node)
}

export function analyzeTableFunction(context: Context, node: TableFunction): Analyzed {
  const { name, args, namedArgs } = node
  if (name.toLowerCase() === 'range') return rangeFunction(context, node)
  const own = findOwnFunction(context, node)
  if (own && 'analyzeCall' in own) return own.analyzeCall(context, node)
  const kind = findFunction(name)?.kind
  if (kind === 'generator') {
    const generator = { kind: 'Call', name, args, namedArgs } as const
    return applyGenerator(context, analyzedOf(oneRow()), { generator, outer: false, columnNames: [] })
  }
  if (/^(sql_keywords|collations|python_worker_logs)$/i.test(name)) throw notImplemented(`The table function ${name}`)
  const quoted = quoteIdentifier(name)
  throw kind
    ? analysisError('NOT_A_TABLE_FUNCTION', `${quoted} gives a value, not a table, so it cannot stand in FROM.`)
    : analysisError('UNRESOLVABLE_TABLE_VALUED_FUNCTION', `There is no table function ${quoted}.`, { name: quoted })
}

function rangeFunction(context: Context, { args, namedArgs }: TableFunction): Analyzed {
  if (namedArgs?.length) throw analysisError('NAMED_PARAMETERS_NOT_SUPPORTED', 'range takes no named arguments.')
  if (args.length < 1 || args.length > 4) {
    throw analysisError(
      'WRONG_NUM_ARGS.WITHOUT_SUGGESTION',
      `range takes 1 to 4 arguments, and was given ${args.length}.`,
    )
  }
  const values = args.map((arg, i) => {
    const { expr, text } = resolveAlone(context, arg)
    if (!isFoldable(expr))
      throw analysisError('NON_FOLDABLE_ARGUMENT', `range takes constants, and ${text} is not one.`)
    const fits = isNumeric(expr.type) || expr.type.kind === 'string'
    const value = fits ? evaluateConstant(context.cast(expr, i === 3 ? INT : LONG), context.settings) : null
    if (value !== null) return BigInt(value as number | bigint)
    throw analysisError('UNEXPECTED_INPUT_TYPE', `range takes whole numbers, and ${text} is ${typeName(expr.type)}.`)
  })
  const [start, end, step = 1n, slices] = values.length === 1 ? [0n, ...values] : values
  if (step === 0n) throw analysisError('FAILED_FUNCTION_CALL', 'The step of range cannot be 0.')
  if (slices < 1n) throw analysisError('FAILED_FUNCTION_CALL', 'range needs at least one partition.')
  return analyzeRange(context, { start, end, step, numPartitions: slices === undefined ? undefined : Number(slices) })
}
