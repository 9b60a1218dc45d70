import { host } from '../../host/index'

const SHIPPED_FRAME = /flintframe-script-(\d+):(\d+):(-?\d+)/g

/** What a worker calls a shipped function's script. Finding the real name is slow, so it waits for an error. */
export function scriptNameOf(scriptId: string): string {
  return `flintframe-script-${scriptId}`
}

/** Points the frames of shipped functions back at the user's files, in an error and its causes. */
export function restoreStacks(error: unknown): void {
  let urls: ReadonlyMap<string, string> | undefined
  const restore = (frame: string, scriptId: string, line: string, column: string): string => {
    const url = (urls ??= host.inspector.scriptUrls()).get(scriptId)
    return url ? host.inspector.originalPosition(url, Number(line), Number(column)) : frame
  }
  const seen = new Set<unknown>()
  for (let at = error; at instanceof Error && !seen.has(at); at = at.cause) {
    seen.add(at)
    for (const key of ['stack', 'message'] as const) {
      const text = at[key]
      if (text?.includes('flintframe-script-')) at[key] = text.replace(SHIPPED_FRAME, restore)
    }
  }
}
