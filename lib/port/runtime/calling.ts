/** Calls whose keywords can be matched to parameters only when the program runs, and the `with` statement. */
import * as functions from '../../sql/functions/index'
import { TypeError } from './errors'
import type { Callable, Value } from './value'

/** The keywords of a call, passed last to a function that has `*args`. */
class Keywords extends Map<string, Value> {}

export function keywords(entries: Iterable<readonly [string, unknown]>): Map<string, Value> {
  return new Keywords(entries)
}

/** Takes the keywords off the end of a function's `*args`. */
export function takeKeywords(args: Value[]): Map<string, Value> {
  return new Map(args.at(-1) instanceof Keywords ? args.pop() : [])
}

/** Takes one keyword-only argument. Without a default, it must be there. */
export function takeKeyword(given: Map<string, Value>, name: string, ...fallback: [unknown?]): Value {
  if (!given.has(name) && fallback.length === 0) throw new TypeError(`the keyword argument '${name}' is missing`)
  const value = given.has(name) ? given.get(name) : fallback[0]
  given.delete(name)
  return value
}

const isClass = (f: unknown): boolean => /^class\b/.test(Function.prototype.toString.call(f))

/** Python's `**kwargs` is ported as a last parameter that defaults to an empty `Map`. */
const GATHERS_KEYWORDS = /= new Map\b/

/** The text of each parameter, with what stands in brackets or quotes left out. */
function parametersOf(f: Callable): string[] {
  const source = String(f).replace(/(['"`])(?:\\.|(?!\1)[^\\])*\1/gs, "''")
  const start = isClass(f) ? source.search(/\bconstructor\(/) : 0
  if (start < 0) return isClass(Object.getPrototypeOf(f)) ? parametersOf(Object.getPrototypeOf(f)) : []
  let [depth, text] = [0, '']
  for (const char of source.slice(source.indexOf('(', start))) {
    if (')]}'.includes(char) && --depth === 0) break
    if (depth === 1) text += char
    if ('([{'.includes(char)) depth++
  }
  return text.split(',').flatMap((each) => each.trim() || [])
}

function bound(f: Callable, args: readonly unknown[], named: Map<string, unknown>): unknown[] {
  if (/\btakeKeywords\b/.test(String(f))) return [...args, keywords(named)]
  // flintframe's own functions take their keywords as an object.
  if (Object.values(functions).includes(f as never)) return [...args, Object.fromEntries(named)]
  const [parameters, all, others] = [parametersOf(f), [...args], new Map<string, unknown>()]
  const names = parameters.map((text) => text.replace(/\s*=.*/s, ''))
  for (const [name, value] of named) {
    const at = names.includes(name) ? names.indexOf(name) : names.indexOf(`${name}_`)
    if (at >= 0 && at < args.length) throw new TypeError(`${f.name}() got multiple values for argument '${name}'`)
    if (at >= 0) all[at] = value
    else others.set(name, value)
  }
  if (others.size === 0) return all
  if (GATHERS_KEYWORDS.test(parameters.at(-1) ?? '')) return Object.assign(all, { [parameters.length - 1]: others })
  throw new TypeError(`${f.name}() got an unexpected keyword argument '${[...others.keys()][0]}'`)
}

/** `f(*args, **named)`, for a function, a class, or an object with `__call__`. */
export function call(f: Value, args: readonly unknown[], named: Map<string, unknown> = new Map()): Value {
  const target: Callable = typeof f === 'function' ? f : f?.__call__
  if (!target) throw new TypeError('the object is not callable')
  const all = named.size > 0 ? bound(target, args, named) : args
  return isClass(target) ? Reflect.construct(target, all) : Reflect.apply(target, target === f ? undefined : f, all)
}

/** `owner.name(*args, **named)`, for a method of the program's own. */
export function callMethod(owner: Value, name: string, args: readonly unknown[], named: Map<string, unknown>): Value {
  return owner[name](...(named.size > 0 ? bound(owner[name], args, named) : args))
}

/** `owner.name` as a value, which keeps its owner. */
export function boundMethod(owner: Value, name: string): Callable {
  return wraps({ name })((...args) => {
    const named = takeKeywords(args)
    return callMethod(owner, name, args, named)
  })
}

/** `functools.partial`. */
export function partial(f: Value, first: readonly unknown[], named: Map<string, unknown> = new Map()): Callable {
  return function partial(...args) {
    const more = takeKeywords(args)
    return call(f, [...first, ...args], new Map([...named, ...more]))
  }
}

/** `functools.wraps`. */
export function wraps({ name }: { readonly name: string }): (f: Callable) => Callable {
  return (f) => Object.defineProperty(f, 'name', { value: name })
}

/** Has a UDF given whole floats as `double`s, so that they print and divide as Python's do. */
export function withFloats(f: Callable): Callable {
  return Object.assign(f, { takesDoubles: true })
}

interface ContextManager {
  __enter__(): unknown
  __exit__(kind: Value, error: Value, trace: Value): unknown
}

/** One run of a `with` statement. */
export class With {
  readonly value: Value
  #hasExited = false

  constructor(readonly manager: ContextManager) {
    this.value = manager.__enter__()
  }

  /** Throws the error again, unless the manager swallows it. */
  fail(error: unknown): void {
    this.#hasExited = true
    if (!this.manager.__exit__((error as Error).constructor, error, null)) throw error
  }

  close(): void {
    if (!this.#hasExited) this.manager.__exit__(null, null, null)
  }
}

/** `contextlib.contextmanager`. */
export function contextmanager(f: Callable): Callable {
  return (...args) => {
    const named = takeKeywords(args)
    const steps: Generator = call(f, args, named)
    return {
      __enter__: () => steps.next().value,
      __exit__: (_: unknown, error: unknown) => (error === null ? steps.next() : steps.throw(error)).done,
    }
  }
}
