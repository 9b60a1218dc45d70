import { exportPathOf, indexExports } from './exports'
import { isNative, sourceOf, syntaxOf } from './function-syntax'

/** Standard classes whose whole state can be read and put back. */
const TRANSPARENT =
  /^(Object|Array|Map|Set|Date|RegExp|Number|String|Boolean|BigInt|\w*Error|(Shared)?ArrayBuffer|DataView|\w+Array|Buffer)$/
/** How compilers and older code write private fields. */
const HIDDEN_STATE = /\bWeak(Map|Set)\b|[pP]rivate(Field|Add)|\.(set|add)\(this\b/

const standardClasses = new WeakMap<object, string | undefined>()
const verdicts = new WeakMap<object, string | undefined>()

/** The class whose `prototype` this is, if any. */
export function constructorOf(prototype: object): (new (...args: never[]) => unknown) | undefined {
  const constructor: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value
  const isOwner = typeof constructor === 'function' && constructor.prototype === prototype
  return isOwner ? (constructor as new () => unknown) : undefined
}

/** The name of a standard class, in whichever realm, whose `prototype` this is. */
export function standardClassOf(prototype: object): string | undefined {
  if (!standardClasses.has(prototype)) {
    const constructor = constructorOf(prototype)
    standardClasses.set(prototype, constructor && isNative(constructor) ? constructor.name : undefined)
  }
  return standardClasses.get(prototype)
}

/** Names an object that inherits from `prototype`, if it holds state that its properties do not show. */
export function describeIfOpaque(prototype: object | null): string | undefined {
  if (prototype === null) return undefined
  if (!verdicts.has(prototype)) {
    verdicts.set(prototype, judge(prototype) ?? describeIfOpaque(Object.getPrototypeOf(prototype) as object | null))
  }
  return verdicts.get(prototype)
}

function judge(prototype: object): string | undefined {
  const constructor = constructorOf(prototype)
  if (!constructor) {
    const tag: unknown = Object.getOwnPropertyDescriptor(prototype, Symbol.toStringTag)?.value
    return typeof tag === 'string' && /Iterator|Generator/.test(tag) ? 'an iterator' : undefined
  }
  const description = `an instance of ${constructor.name || 'a class'}`
  if (!isNative(constructor)) indexExports()
  const origin = isNative(constructor) ? 'node' : exportPathOf(constructor)?.origin
  if (origin === 'node') return TRANSPARENT.test(constructor.name) ? undefined : `${description}, with native state`
  const hasPrivate = sourceOf(constructor).includes('#') && syntaxOf(constructor)?.privateMembers.instance !== false
  const isHidden = hasPrivate || HIDDEN_STATE.test(sourceOf(constructor))
  return isHidden ? `${description}, with private fields` : undefined
}
