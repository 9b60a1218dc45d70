import { builtinModules, createRequire, isBuiltin } from 'node:module'
import { resolve, sep } from 'node:path'
import { compileFunction, runInThisContext } from 'node:vm'
import type { LoadedModule, Modules, Origin } from '../modules'

const OWN_FOLDER = resolve(__dirname, '..', '..') + sep
/** The globals that Node makes enumerable. Every other enumerable global is the program's. */
const ENUMERABLE_GLOBALS =
  /^(global|(set|clear)(Immediate|Interval|Timeout)|queueMicrotask|structuredClone|atob|btoa|performance|fetch|crypto|navigator)$/

const reportedFiles = new Set<string>()
let reportedBuiltIns = 0

export const modules: Modules = {
  load: require,
  loaderFor: createRequire,
  originOf,
  newlyLoaded: () => [...newBuiltIns(), ...newFiles()],
  compile: (body, parameters, position) =>
    compileFunction(body, parameters, position) as (...args: unknown[]) => unknown,

  isInstalled(packageName) {
    try {
      return Boolean(require.resolve(packageName))
    } catch {
      return false
    }
  },

  // The REPL adds Node's modules and `require` as hidden globals.
  isStandardGlobal(global, name) {
    if (ENUMERABLE_GLOBALS.test(name) || name === 'process' || name === 'console') return true
    if (builtinModules.includes(name) || name === 'require' || name === '_') return false
    return !Object.prototype.propertyIsEnumerable.call(global, name)
  },
}

function originOf(id: string): Origin | undefined {
  if (isBuiltin(id)) return 'node'
  if (id.startsWith(OWN_FOLDER)) return 'flintframe'
  return id.includes(`${sep}node_modules${sep}`) && id !== require.main?.filename ? 'package' : undefined
}

function* newBuiltIns(): Iterable<LoadedModule> {
  // Under Jest, `process` is a copy that was made before the test loaded anything.
  const loadList = (runInThisContext('process.moduleLoadList') as string[] | undefined) ?? []
  const names = loadList.slice(reportedBuiltIns).map((entry) => entry.replace('NativeModule ', ''))
  reportedBuiltIns = loadList.length
  for (const name of names) {
    if (!builtinModules.includes(name) || name.startsWith('_') || name === 'module') continue
    const id = `node:${name}`
    yield { id, origin: 'node', exports: modules.load(id) }
  }
}

function* newFiles(): Iterable<LoadedModule> {
  for (const [id, module] of Object.entries(require.cache ?? {})) {
    const origin = reportedFiles.has(id) ? undefined : originOf(id)
    if (!origin || !module?.loaded) continue
    reportedFiles.add(id)
    yield { id, origin, exports: module.exports }
  }
}
