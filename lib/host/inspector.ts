export interface SourceLocation {
  readonly scriptId: string
  readonly line: number
  readonly column: number
}

/** What the engine knows of a function and JavaScript cannot ask. */
export interface FunctionInternals {
  /** The variables around it, innermost first. The last is the global object. */
  readonly scopes: readonly Readonly<Record<string, unknown>>[]
  readonly location: SourceLocation
  readonly bound?: { readonly target: unknown; readonly receiver: unknown; readonly args: readonly unknown[] }
}

export interface Inspector {
  /** Throws where there is no inspector. */
  inspectFunction(fn: object): FunctionInternals
  /** The file of each script, by its id. This wakes the debugger for a moment, so it is kept for reporting errors. */
  scriptUrls(): ReadonlyMap<string, string>
  /** A place in a script as `file:line:column`, through its source map if it has one. Both count from 1. */
  originalPosition(url: string, line: number, column: number): string
}
