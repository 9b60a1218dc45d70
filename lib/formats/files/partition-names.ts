import { host } from '../../host/index'

/** The folder name of a null or empty value. */
export const NULL_PARTITION = '__HIVE_DEFAULT_PARTITION__'

// eslint-disable-next-line no-control-regex
const UNSAFE = host.system.isWindows ? /[\0-\x1f\x7f"#%'*/:=?\\{[\]^ <>|]/g : /[\0-\x1f\x7f"#%'*/:=?\\{[\]^]/g

/** `column=value`. Separators are escaped and the name holds a `=`, so it is always one folder, and never `..`. */
export function partitionFolder(column: string, value: string | null): string {
  return `${escapeName(column)}=${value ? escapeName(value) : NULL_PARTITION}`
}

function escapeName(name: string): string {
  return name.replace(UNSAFE, (unsafe) => `%${unsafe.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`)
}

export function unescapeName(name: string): string {
  return name.replace(/%([\da-f]{2})/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
}
