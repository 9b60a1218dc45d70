const printed = new Set<string>()

/** Prints a warning, unless this thread has printed the same one. `process.emitWarning` would wait for the event loop. */
export function warnOnce(message: string): void {
  if (printed.has(message)) return
  printed.add(message)
  console.warn(`flintframe warning: ${message}`)
}
