import { Level, asserted, atom, call, conditional, operand, quote, type Code } from '../output/code'
import type { Expr, ExprOf } from '../syntax/ast'
import { BOOL, BYTES, FLOAT, INT, NONE, UNKNOWN, isObject, itemOf, join } from '../types'
import { translateCall } from './calls'
import { translateComprehension, translateDict, translateList, translateStarred } from './collections'
import { Unportable, notPorted, type Context, type Want } from './context'
import { iterableOf, withMarkedFloats } from './conversions'
import { functionText, translateLambda } from './functions'
import { translateAttribute, translateSubscript } from './members'
import { placed, reconciled } from './mixing'
import { whereTrue } from './narrowing'
import { condition, translateBinary, translateCompare, translateLogical, translateUnary } from './operators'
import { safeName } from './scope'
import { symbolValue, translateName } from './symbols'
import { bindName } from './targets'
import { templateOf, translateString } from './templates'

export function referenceOf(context: Context, node: Expr, want: Want = {}): Code {
  try {
    return translate(context, node, want)
  } catch (error) {
    return notPorted(node, error)
  }
}

export function valueOf(context: Context, node: Expr, want: Want = {}): Code {
  try {
    const reference = translate(context, node, want)
    const code = reference.type.kind === 'symbol' ? symbolValue(context, reference.type.path, node) : reference
    // Once a function is handed on, calls that the porter cannot see may pass it anything.
    if (code.type.kind === 'function' && node.kind === 'Name' && !want.parameters) {
      context.facts.flag(`escapes ${context.facts.idOf(code.type.node)}`)
    }
    if (code.type.kind === 'class') context.facts.flag('calls objects')
    if (want.marksFloats && isObject(code.type, 'Column')) return asserted(code)
    return want.marksFloats && node.kind !== 'Starred' ? withMarkedFloats(code) : code
  } catch (error) {
    return notPorted(node, error)
  }
}

function translate(context: Context, node: Expr, want: Want): Code {
  switch (node.kind) {
    case 'Name':
      return translateName(context, node, want)
    case 'Int':
      return translateInt(node)
    case 'Float':
      return atom(
        /^\d+\.\d+(e[+-]?\d+)?$/.test(node.source) && !/^0\d/.test(node.source) ? node.source : String(node.value),
        FLOAT,
      )
    case 'Str':
      return translateString(node)
    case 'Bytes':
      return call(
        'Buffer.from',
        /^[ -~]*$/.test(node.value) ? [quote(node.value)] : [quote(node.value), "'latin1'"],
        BYTES,
      )
    case 'Constant':
      return atom(String(node.value), node.value === null ? NONE : BOOL)
    case 'Template':
      return templateOf(context, node.parts, node)
    case 'List':
    case 'Tuple':
    case 'Set':
      return translateList(context, node, want)
    case 'Dict':
      return translateDict(context, node, want)
    case 'Comprehension':
      return translateComprehension(context, node, want)
    case 'Starred':
      return translateStarred(context, node, want)
    case 'Attribute':
      return translateAttribute(context, node)
    case 'Subscript':
      return translateSubscript(context, node)
    case 'Call':
      return translateCall(context, node, want)
    case 'Unary':
      return translateUnary(context, node)
    case 'Binary':
      return translateBinary(context, node)
    case 'Logical':
      return translateLogical(context, node)
    case 'Compare':
      return translateCompare(context, node)
    case 'Conditional':
      return translateConditional(context, node, want)
    case 'Lambda':
      return translateLambda(context, node, want)
    case 'Function': {
      context.facts.flag(`escapes ${context.facts.idOf(node.definition)}`)
      const { star, rest } = functionText(context, node.definition)
      return { text: `function${star} ${safeName(node.definition.name)}${rest}`, level: Level.Arrow, type: UNKNOWN }
    }
    case 'Named':
      return translateNamed(context, node)
    case 'Yield':
      return translateYield(context, node)
    case 'Unreadable':
      throw new Unportable(node.reason)
    case 'Slice':
    case 'Ellipsis':
      throw new Unportable(`${node.source} is not supported here`)
  }
}

function translateInt({ value, source }: ExprOf<'Int'>): Code {
  const text = /^(0[xob][\da-f]+|[1-9][\d_]*)$/i.test(source) ? source : String(value)
  // A bigint cannot meet a number in JavaScript's operators, so it is left to the runtime's.
  return value > Number.MAX_SAFE_INTEGER ? atom(`${text}n`, UNKNOWN) : atom(text, INT)
}

function translateConditional(context: Context, node: ExprOf<'Conditional'>, want: Want): Code {
  const test = condition(context, node.test)
  const branches = [
    whereTrue(context, node.test, () => context.value(node.then, want)),
    context.value(node.otherwise, want),
  ]
  const [then, otherwise] = reconciled(branches)
  return conditional(test, then, otherwise, join(then.type, otherwise.type))
}

function translateNamed(context: Context, { target, value }: ExprOf<'Named'>): Code {
  if (target.kind !== 'Name' || context.scope.isInline)
    throw new Unportable(':= is not supported in a lambda or a comprehension')
  const code = context.value(value)
  context.scope.hoist(target.name)
  return atom(`(${bindName(context, target.name, code.type, target).text} = ${code.text})`, code.type)
}

function translateYield(context: Context, { value, delegates }: ExprOf<'Yield'>): Code {
  const given = value ? context.value(value, { isConsumed: delegates }) : atom('null', NONE)
  const code = delegates ? iterableOf(given) : placed(context, context.scope.keyOf(''), given)
  context.scope.yielded.push(delegates ? itemOf(code.type) : code.type)
  return { text: `yield${delegates ? '*' : ''} ${operand(code, Level.Arrow)}`, level: Level.Arrow, type: UNKNOWN }
}
