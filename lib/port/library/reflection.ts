/** What flintframe has is read from flintframe itself, so that the porter never promises a member that is not there. */
import { PySparkNotImplementedError } from '../../data/errors/exceptions'
import * as flintframe from '../../index'
import { Unportable } from '../translate/context'

export const EXPORTS = flintframe as Readonly<Record<string, unknown>>

export function prototypeOf(className: string): object | undefined {
  if (className === 'Builder') return Object.getPrototypeOf(flintframe.SparkSession.builder) as object
  return (EXPORTS[className] as { prototype?: object } | undefined)?.prototype
}

function descriptorOf(holder: object | null, name: string): PropertyDescriptor | undefined {
  if (holder === null || holder === Object.prototype) return undefined
  return Object.getOwnPropertyDescriptor(holder, name) ?? descriptorOf(Object.getPrototypeOf(holder) as object, name)
}

/** A member that is left out does nothing but throw, and its error says why. */
export function refuseIfLeftOut(member: unknown, line?: number): void {
  if (typeof member !== 'function' || !/^[^{]*\{\s*throw /.test(String(member))) return
  try {
    member()
  } catch (error) {
    if (error instanceof PySparkNotImplementedError) throw new Unportable(error.message.replace(/^\[\w+\] /, ''), line)
  }
}

export function checkMember(className: string, name: string, line: number): void {
  const descriptor = descriptorOf(prototypeOf(className) ?? null, name)
  refuseIfLeftOut(descriptor?.get ?? descriptor?.value, line)
}

export function hasMember(className: string, name: string): boolean {
  return descriptorOf(prototypeOf(className) ?? null, name) !== undefined
}

/** The names of a function's parameters, which are PySpark's, up to the first that gathers several. */
export function parameterNames(fn: unknown): string[] {
  const list = /(?:^[\w ]*|constructor)\(([\w, ]*)/.exec(String(fn))?.[1] ?? ''
  return list.split(',').map((name) => name.trim())
}

export function methodParameters(className: string, name: string): string[] {
  return parameterNames(descriptorOf(prototypeOf(className) ?? null, name)?.value)
}
