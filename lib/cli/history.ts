import { appendFileSync, mkdirSync, readFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'
import { warnOnce } from '../data/errors/warnings'

const HISTORY_SIZE = 1000

interface History {
  /** For `readline`, which keeps the newest line first. */
  readonly options: { readonly history: string[]; readonly historySize: number }
  /** Listens to `readline`'s `history` event. */
  readonly save: (lines: readonly string[]) => void
}

/** Lines are only ever appended, so that two prompts at once lose none of each other's. */
export function openHistory(name: 'shell' | 'sql'): History {
  const folder = process.env.FLINTFRAME_HISTORY ?? join(homedir(), '.flintframe')
  const path = join(folder, `${name}-history`)
  const history = folder === '' ? [] : linesOf(path).slice(-HISTORY_SIZE).reverse()
  let newest = history[0]
  const save = ([line]: readonly string[]): void => {
    if (folder === '' || line === newest) return
    newest = line
    try {
      mkdirSync(folder, { recursive: true })
      appendFileSync(path, `${line}\n`, { mode: 0o600 })
    } catch (error) {
      warnOnce(`The history is not saved: ${(error as Error).message}. FLINTFRAME_HISTORY names its folder.`)
    }
  }
  return { options: { history, historySize: HISTORY_SIZE }, save }
}

function linesOf(path: string): string[] {
  try {
    return readFileSync(path, 'utf8').split('\n').filter(Boolean)
  } catch {
    // There is none yet, or `save` will say what is wrong.
    return []
  }
}
