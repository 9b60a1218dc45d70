import { isSecret } from '../conf/secrets'
import { readSetting, type Settings } from '../conf/setting'
import { VARIABLE_SUBSTITUTE } from '../conf/settings/dialect-settings'

/** Fills `${key}` from the settings that the session was given. Credentials and the environment stay out of reach. */
export function fillSettings(text: string, settings: Settings): string {
  if (!text.includes('${') || !readSetting(settings, VARIABLE_SUBSTITUTE)) return text
  return text.replace(/\$\{((?:(?:spark|sparkconf|hivevar|hiveconf):)?([^\s{}]+))\}/g, (whole, ...names: string[]) => {
    const key = names.slice(0, 2).find((name) => Object.hasOwn(settings, name))
    return key !== undefined && !isSecret(key, settings[key]) ? settings[key] : whole
  })
}
