import { callOnlyOwner, callPlainMethod, invoked, plainOwnersOf } from '../library/methods'
import { callContextMethod, callRddMethod } from '../library/rdd'
import { checkMember, hasMember } from '../library/reflection'
import { callObjectMethod } from '../library/spark'
import { Level, call, cast, helper, method, operand, quote, receiver, type Code } from '../output/code'
import type { ExprOf, StatementOf } from '../syntax/ast'
import { COLUMN, NONE, ROW, UNKNOWN, isObject, isUnknown, objectOf, rddOf, type Type } from '../types'
import { CallSite, resultKey } from './call-site'
import { isDecorated, isEnum, lineageOf, methodOf } from './class-members'
import { Unportable, type Context, type Want } from './context'

import { argumentsFor, bindsLate, callFunction, callLate, keywordMap, looseArguments } from './functions'
import { noteUsage, ownerOf } from './members'
import { describedArguments } from './mixing'
import { callSymbol } from './symbols'
import { braceTemplate } from './templates'

export function translateCall(context: Context, node: ExprOf<'Call'>, want: Want): Code {
  const { callee } = node
  const template =
    callee.kind === 'Attribute' && callee.name === 'format' ? braceTemplate(context, callee.owner, node) : undefined
  if (template) return template
  const site = new CallSite(context, node, want)
  return site.finish(
    callee.kind === 'Attribute' ? callMethod(site, callee) : callValue(site, context.reference(callee)),
  )
}

function callValue(site: CallSite, callee: Code): Code {
  const { type } = callee
  const text = operand(callee, Level.Atom)
  if (type.kind === 'symbol') return callSymbol(site, type.path)
  if (type.kind === 'function') return callFunction(site, text, type.node)
  if (type.kind === 'class') {
    const initializer = methodOf(site.context, type.node, '__init__')
    if (isEnum(site.context, type.node))
      return call(`${text}.of`, site.positional(), { kind: 'instance', node: type.node })
    if (initializer && bindsLate(site, initializer)) return callLate(site, text, { kind: 'instance', node: type.node })
    const args = initializer ? argumentsFor(site, initializer, 1) : site.positional()
    return call(`new ${text}`, args, { kind: 'instance', node: type.node })
  }
  if (type.kind === 'unported') return call(text, site.all(), type)
  if (type.kind === 'instance') return callOwnMethod(site, callee, type.node, '__call__')
  const hasKeywords = site.call.keywords.length > 0
  if (type.kind === 'object' && type.name === 'NamedTuple') {
    const row: Type = { kind: 'object', name: 'Row', alias: type.alias }
    return hasKeywords ? callLate(site, text, row) : call(text, site.positional({ marksFloats: true }), row)
  }
  if (isUnknown(type) && (hasKeywords || site.context.facts.has('calls objects'))) return callLate(site, text, UNKNOWN)
  if (isObject(type, 'UserDefinedFunction')) {
    // Called on a function, what `udf(returnType)` gave is the decorator that it is.
    const isDecorating = site.count === 1 && ['Function', 'Lambda'].includes(site.call.args[0].kind)
    return call(text, site.positional(), isDecorating ? type : COLUMN)
  }
  return isObject(type, 'Row')
    ? call(text, site.positional({ marksFloats: true }), ROW)
    : call(text, describedArguments(site), UNKNOWN)
}

function callMethod(site: CallSite, callee: ExprOf<'Attribute'>): Code {
  const { name } = callee
  if (/^super\([\w, ]*\)$/.test(callee.owner.source)) return callSuper(site, name)
  const owner = ownerOf(site.context, callee)
  const { type } = owner
  if (type.kind === 'symbol') return callSymbol(site, `${type.path}.${name}`)
  if (type.kind === 'unported') return method(owner, name, site.all(), type)
  if (type.kind === 'instance' || type.kind === 'class') return callOwnMethod(site, owner, type.node, name)
  return isUnknown(type) || type.kind === 'none'
    ? callUnknownMethod(site, owner, callee)
    : callKnownMethod(site, owner, name)
}

function callKnownMethod(site: CallSite, owner: Code, name: string): Code {
  const { type } = owner
  if (type.kind === 'rdd') return callRddMethod(site, owner, name)
  if (type.kind === 'broadcast' || type.kind === 'accumulator') return method(owner, name, site.all(), NONE)
  if (isObject(type, 'SparkContext')) return callContextMethod(site, owner, name)
  const isDate = isObject(type, 'Date') || isObject(type, 'LocalDate')
  if (isObject(type, 'Error')) return invoked(site, owner, name, UNKNOWN)
  if (type.kind === 'object' && !isDate) return callObjectMethod(site, owner, type.name, name)
  const code = callPlainMethod(site, owner, name)
  if (code) return code
  throw new Unportable(`the method ${name} of a ${isDate ? 'date' : type.kind} is not supported`, site.call.callee.line)
}

function callOwnMethod(site: CallSite, owner: Code, node: StatementOf<'Class'>, name: string): Code {
  const definition = methodOf(site.context, node, name)
  if (!definition) return method(owner, name, site.positional(), UNKNOWN)
  const isStatic = isDecorated(definition, 'staticmethod')
  if (isStatic)
    return callFunction(
      site,
      `${lineageOf(site.context, node).find(({ body }) => body.includes(definition))?.name}.${name}`,
      definition,
    )
  if (owner.type.kind === 'class' && !isDecorated(definition, 'classmethod'))
    throw new Unportable('calling a method through its class is not supported')
  const type = site.context.facts.latest(resultKey(site.context, definition)) ?? UNKNOWN
  if (bindsLate(site, definition)) return callMethodLate(site, owner, name, type)
  // A subclass may have its own way, whose parameters this call tells nothing about.
  if (site.context.facts.has(`overridden ${name}`)) return callAnyOwnMethod(site, owner, name, type)
  return method(owner, name, argumentsFor(site, definition, 1), type)
}

function callMethodLate(site: CallSite, owner: Code, name: string, type: Type): Code {
  return helper('callMethod', [owner, quote(name), looseArguments(site), keywordMap(site) as Code], type)
}

/** A call that may reach any of the program's methods of this name. */
function callAnyOwnMethod(site: CallSite, owner: Code, name: string, likely: Type): Code {
  site.context.facts.suspect(`called blindly ${name}`)
  const type = isObject(likely, 'DataFrame') ? likely : UNKNOWN
  if (site.call.keywords.length > 0) return callMethodLate(site, owner, name, type)
  return method(owner, name, describedArguments(site), type)
}

function callSuper(site: CallSite, name: string): Code {
  const { context } = site
  const self = context.scope.read('self')
  const base = self?.kind === 'instance' ? lineageOf(context, self.node)[1] : undefined
  const definition = base && methodOf(context, base, name)
  const callee = name === '__init__' ? 'super' : `super.${name}`
  return definition ? callFunction(site, callee, definition, 1) : call(callee, site.positional(), UNKNOWN)
}

const SPARK_CLASSES = ['DataFrame', 'Column', 'RDD', 'SparkSession', 'SparkContext', 'GroupedData']

/** The name of the method may still tell the type. Failing that, the runtime decides. */
function callUnknownMethod(site: CallSite, owner: Code, { owner: node, name, line }: ExprOf<'Attribute'>): Code {
  const classes = SPARK_CLASSES.filter((each) => hasMember(each, name))
  const plainTypes = plainOwnersOf(name)
  const isOwn = site.context.facts.has(`method ${name}`)
  if (!isOwn && classes.length === 1 && plainTypes.length === 0) {
    checkMember(classes[0], name, line)
    const type: Type = classes[0] === 'RDD' ? rddOf(UNKNOWN) : objectOf(classes[0])
    noteUsage(site.context, node, type)
    return callKnownMethod(site, cast(owner, type), name)
  }
  if (isOwn && classes.length + plainTypes.length === 0) return callAnyOwnMethod(site, owner, name, UNKNOWN)
  if (isOwn) site.context.facts.suspect(`called blindly ${name}`)
  const sole = !isOwn && plainTypes.length === 1 && (classes.length === 0 || owner.property)
  const code = sole ? callOnlyOwner(site, owner, plainTypes[0], name) : undefined
  if (code) return code
  const args = site.all({
    marksFloats: classes.length > 0,
    asObject: classes.length > 0 && plainTypes.length === 0 ? true : undefined,
  })
  if (plainTypes.length > 0 || /^(asDict|_asdict|quantize)$/.test(name) || owner.property)
    return invoked(site, owner, name, UNKNOWN, args)
  return call(`${receiver(owner)}.${name}`, args, UNKNOWN)
}
