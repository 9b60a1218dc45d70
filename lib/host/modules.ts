/** Whose code a module holds, when it is not the program's own. */
export type Origin = 'node' | 'package' | 'flintframe'

export interface LoadedModule {
  readonly id: string
  readonly origin: Origin
  readonly exports: unknown
}

export interface Loader {
  (id: string): unknown
  resolve(id: string): string
}

export interface ScriptPosition {
  readonly filename: string
  readonly lineOffset?: number
  readonly columnOffset?: number
}

/** Code that is known only at run time: the user's, and the packages that it uses. Our own goes through `lazy`. */
export interface Modules {
  /** A built-in module, a package that flintframe can see (itself included), or a file by its absolute path. */
  readonly load: Loader
  /** The `require` of a file. */
  loaderFor(filename: string): Loader
  isInstalled(packageName: string): boolean
  /** Takes a resolved id. `undefined` for the program's own. */
  originOf(id: string): Origin | undefined
  /** The modules that this thread has loaded since the last call, apart from the program's own. */
  newlyLoaded(): LoadedModule[]
  /** Whether every thread has this global of its own. */
  isStandardGlobal(global: object, name: string): boolean
  /** `new Function`, with a place for stack traces to show. */
  compile(body: string, parameters: readonly string[], position: ScriptPosition): (...args: unknown[]) => unknown
}
