/**
 * A first query loads some 400 small modules, and Node spends most of a short script's time finding and compiling them.
 * The build therefore saves V8's compiled code for them in one file. Importing this module loads from that file the
 * modules that every entry point needs, and their own `require` finds the rest there.
 *
 * It changes nothing but the time: modules keep their file names and their place in `require.cache`. Node loads as
 * usual any module that has changed since the build, and all of them under another V8 or another module system (Jest).
 */
import { readFileSync } from 'node:fs'
import Module from 'node:module'
import { join } from 'node:path'
import { Script } from 'node:vm'

/** A module in the cache file: where its source and its compiled code lie, and the files that its `require`s name. */
interface CachedModule {
  readonly source: readonly [start: number, end: number]
  readonly code: readonly [start: number, end: number]
  readonly imports: Readonly<Record<string, string>>
}

/** The file is the length of this index as four bytes, the index as JSON, and the bytes that it points into. */
interface CacheIndex {
  readonly v8: string
  readonly modules: Readonly<Record<string, CachedModule>>
}

const DIST = join(__dirname, '..', '..')
const CACHE_FILE = join(DIST, 'code-cache.bin')

/** The scripts that have been run, by path within the package. The build saves their code after a warm-up. */
export const loadedScripts = new Map<string, Script>()

function readCache(): { index: CacheIndex; bytes: Buffer } | undefined {
  try {
    const file = readFileSync(CACHE_FILE)
    const end = 4 + file.readUInt32LE(0)
    const index = JSON.parse(file.toString('utf8', 4, end)) as CacheIndex
    return index.v8 === process.versions.v8 ? { index, bytes: file.subarray(end) } : undefined
  } catch {
    return undefined
  }
}

const cache = module instanceof Module ? readCache() : undefined

/** Loads one of the package's modules, such as `sql/session/spark-session.js`. */
function loadModule(path: string): unknown {
  const filename = join(DIST, path)
  const loaded = require.cache[filename]
  if (loaded) return loaded.exports
  const entry = cache?.index.modules[path]
  const source = entry && readFileSync(filename)
  // eslint-disable-next-line architecture/lazy-form -- this is the loader, which only serves what others name
  if (!cache || !entry || !source?.equals(cache.bytes.subarray(...entry.source))) return require(filename)

  const cachedData = entry.code[1] > entry.code[0] ? cache.bytes.subarray(...entry.code) : undefined
  const wrapped = `(function (exports, require, module, __filename, __dirname) {\n${source.toString()}\n})`
  const script = new Script(wrapped, { filename, lineOffset: -1, cachedData })
  loadedScripts.set(path, script)
  const own = Object.assign(new Module(filename), { filename })
  require.cache[filename] = own
  try {
    script.runInThisContext().call(own.exports, own.exports, requireFor(filename, entry), own, filename, own.path)
  } catch (error) {
    delete require.cache[filename]
    throw error
  }
  own.loaded = true
  return own.exports
}

function requireFor(filename: string, { imports }: CachedModule): unknown {
  let native: NodeJS.Require | undefined
  const nodes = (): NodeJS.Require => (native ??= Module.createRequire(filename))
  const load = (id: string): unknown => (Object.hasOwn(imports, id) ? loadModule(imports[id]) : nodes()(id))
  const resolve = (id: string): string => (Object.hasOwn(imports, id) ? join(DIST, imports[id]) : nodes().resolve(id))
  return Object.assign(load, { resolve, cache: require.cache, main: require.main })
}

/** Loads what the entry point at `path` imports, so that Node finds those modules ready. */
export function preloadImportsOf(path: string): void {
  for (const imported of Object.values(cache?.index.modules[path]?.imports ?? {})) loadModule(imported)
}
