/**
 * Locks between processes, as empty files named `<key>@<host>-<pid>-<thread>`. A process makes its files, and holds the
 * locks if it then sees no rival's; otherwise it takes them back and tries again. No file ever changes hands, so that of
 * a killed process can be removed without a race.
 */
import * as fs from 'node:fs'
import { join } from 'node:path'
import { threadId } from 'node:worker_threads'
import { CATALOG_LOCK_TIMEOUT } from '../../conf/settings/sql-settings'
import { SparkException } from '../../data/errors/exceptions'
import { warnOnce } from '../../data/errors/warnings'
import { isGone, ownerTag, pause } from '../../storage/owner'
import { onDisk, removePath } from './catalog-records'

const LOCK = /^([\w.]+)@([\da-f]+-\d+)-\d+$/
const QUIET_MILLISECONDS = 5000

/** A key is `database` or `database.table`. A database's covers its tables. */
function overlap(a: string, b: string): boolean {
  return `${a}.`.startsWith(`${b}.`) || `${b}.`.startsWith(`${a}.`)
}

export function withLocks<T>(folder: string, keys: readonly string[], timeoutSeconds: number, action: () => T): T {
  const own = keys.map((key) => `${key}@${ownerTag()}-${threadId}`)
  const release = (): void => own.forEach((name) => removePath(join(folder, name)))

  function isRival(name: string): boolean {
    const [, key, owner] = LOCK.exec(name) ?? []
    if (key === undefined || own.includes(name) || !keys.some((wanted) => overlap(wanted, key))) return false
    if (!isGone(owner)) return true
    removePath(join(folder, name))
    return false
  }

  function claim(): string | undefined {
    fs.mkdirSync(folder, { recursive: true })
    for (const name of own) fs.writeFileSync(join(folder, name), '')
    return fs.readdirSync(folder).find(isRival)
  }

  const start = performance.now()
  try {
    for (let rival; (rival = onDisk('lock', folder, claim)); pause(5 + 45 * Math.random())) {
      release()
      const waited = performance.now() - start
      const held = `Another process is changing ${rival.split('@')[0]}`
      const advice = `If it no longer runs, delete ${join(folder, rival)}.`
      if (waited >= 1000 * timeoutSeconds) {
        const message = `${held}, and did not finish within ${timeoutSeconds} s (${CATALOG_LOCK_TIMEOUT.key}). ${advice}`
        throw new SparkException('CATALOG_LOCK_TIMEOUT', message)
      }
      if (waited >= QUIET_MILLISECONDS) warnOnce(`${held}, so this one waits. ${advice}`)
    }
    return action()
  } finally {
    if (fs.existsSync(folder)) release()
  }
}
