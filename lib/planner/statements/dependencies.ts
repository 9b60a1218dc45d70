import { AnalysisException } from '../../data/errors/exceptions'
import { quoteName } from '../../plan/names'
import type { AnalyzerEnvironment, Routine } from '../analyzer/analysis-context'
import type { CatalogEntry, SessionCatalog } from '../catalog/session-catalog'

interface Watcher {
  relation(entry: CatalogEntry): void
  routine?(found: Routine): void
  temporary?(name: string): void
}

/**
 * Analyzes the text of a new view or function, and tells `watcher` what it uses. `stored` says what it is, if it
 * outlives the session and so may use nothing of the session's.
 */
export function watchedEnvironment(
  catalog: SessionCatalog,
  stored: string | undefined,
  watcher: Watcher,
): AnalyzerEnvironment {
  const useTemporary = (what: string, parts: readonly string[]): void => {
    watcher.temporary?.(parts.at(-1)!.toLowerCase())
    if (stored === undefined) return
    throw new AnalysisException(
      'INVALID_TEMP_OBJ_REFERENCE',
      `The ${stored} would outlive the temporary ${what} ${quoteName(parts)}.`,
    )
  }
  const env = catalog.environment
  return {
    ...env,
    lookupTable(parts, from) {
      const entry = catalog.findOnPath(parts, from)
      const visit = (inner: CatalogEntry): void => {
        watcher.relation(inner)
        if (inner.kind === 'temporary') useTemporary('view', inner.name)
      }
      return entry && catalog.read(entry, visit)
    },
    lookupFunction(parts, from) {
      const found = env.lookupFunction(parts, from)
      if (typeof found !== 'object') return found
      if ('run' in found || found.name.length === 1) useTemporary('function', parts)
      if (!('run' in found)) watcher.routine?.(found)
      return found
    },
    lookupVariable(name, qualifier, from) {
      const variable = env.lookupVariable(name, qualifier, from)
      if (variable) useTemporary('variable', [name])
      return variable
    },
  }
}
