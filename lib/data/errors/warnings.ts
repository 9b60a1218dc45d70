const printed = new Set<string>()

/** Of the warnings on one topic only the first is printed. It stays one string, and so crosses threads like any other. */
export function onTopic(topic: readonly unknown[], message: string): string {
  return `\0${JSON.stringify(topic)}\0${message}`
}

/** Prints a warning, unless this thread has printed the same one. `process.emitWarning` would wait for the event loop. */
export function warnOnce(message: string): void {
  const start = message.startsWith('\0') ? message.indexOf('\0', 1) + 1 : 0
  const topic = start > 0 ? message.slice(0, start) : message
  if (printed.has(topic)) return
  printed.add(topic)
  console.warn(`flintframe warning: ${message.slice(start)}`)
}
