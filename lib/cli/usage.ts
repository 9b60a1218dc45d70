export const USAGE_STATUS = 2

/** A wrong command line. The command's usage is printed after its message. */
export class UsageError extends Error {}

/** The `key=value` pairs that a repeated option gave. */
export function assignmentsOf(flag: string, given: readonly string[] = []): Map<string, string> {
  return new Map(
    given.map((text) => {
      const at = text.indexOf('=')
      if (at < 1) throw new UsageError(`${flag} takes key=value, not '${text}'.`)
      return [text.slice(0, at), text.slice(at + 1)]
    }),
  )
}
