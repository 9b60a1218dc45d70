import { isSecret } from '../../conf/secrets'
import { DECLARED_SETTINGS } from '../../conf/settings/index'
import { AnalysisException } from '../../data/errors/exceptions'
import type { ResetStatement, SetStatement } from '../../plan/statement'
import type { LocalData } from '../../plan/unresolved-plan'
import { withoutSessionQualifier } from '../analyzer/expressions/resolve-variables'
import { result, type Session } from './statement-session'

/** The value of a setting or an option, unless it may hold a credential. */
export function redacted(key: string, value: string): string {
  return isSecret(key, value) ? '*********(redacted)' : value
}

export function runSet({ store, catalog }: Session, { key, value, verbose }: SetStatement): LocalData {
  const shown = (name: string): string[] => [name, redacted(name, store.get(name) ?? '<undefined>')]
  if (verbose) {
    const rows = [...DECLARED_SETTINGS.keys()]
      .sort()
      .map((name) => [...shown(name), DECLARED_SETTINGS.get(name)!.doc, ''])
    return result(['key', 'value', 'meaning', 'Since version'], rows)
  }
  if (key === undefined) return result(['key', 'value'], Object.keys(store.snapshot).sort().map(shown))
  if (value !== undefined && catalog.variables.has(withoutSessionQualifier(key.toLowerCase().split('.')).join('.')))
    throw new AnalysisException('UNSUPPORTED_FEATURE.SET_VARIABLE_USING_SET', `${key} is a variable. Use SET VAR.`)
  if (value !== undefined) store.set(key, value)
  return result(['key', 'value'], [value === undefined ? shown(key) : [key, value]])
}

export function runReset({ store }: Session, { key }: ResetStatement): void {
  store.reset(key)
}
