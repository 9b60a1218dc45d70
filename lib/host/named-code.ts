import { lazy } from './lazy'
import { host } from './node/index'

// eslint-disable-next-line architecture/layers -- the one way up: a thread starts here, and runs code of every layer
const table = lazy<typeof import('../thread-modules')>(() => require('../thread-modules'))

type Modules = ReturnType<typeof table>['THREAD_MODULES']

/** Names an exported function. Unlike the function, it can be sent to another thread. */
export interface Code {
  readonly module: string
  readonly name: string
}

/** @internal Loads nothing. The compiler checks both names. */
export function codeOf<Module extends keyof Modules>(
  module: Module,
  name: keyof ReturnType<Modules[Module]> & string,
): Code {
  return { module, name }
}

/** This thread's copy of the function. A module that is not in the table is loaded by its path, as tests need. */
export function loadCode<Fn>({ module, name }: Code): Fn {
  const modules: Readonly<Record<string, () => object>> = table().THREAD_MODULES
  const exports = Object.hasOwn(modules, module) ? modules[module]() : host.modules.load(module)
  const code = (exports as Record<string, unknown>)[name]
  if (typeof code !== 'function') throw new Error(`${module} exports no function named ${name}.`)
  return code as Fn
}
