/**
 * Locks between processes, as empty files named `<key>@<host>-<pid>-<thread>`. A process makes its files, and holds the
 * locks if it then sees no rival's; otherwise it takes them back and tries again. No file ever changes hands, so that of
 * a killed process can be removed without a race. A lock lasts as long as a job, which gives no sign of life, so it has
 * no lease.
 */
import { CATALOG_LOCK_TIMEOUT } from '../../conf/settings/sql-settings'
import { SparkException } from '../../data/errors/exceptions'
import type { RecordStore } from '../../storage/file-system'
import { joinPath } from '../../storage/paths'
import type { Actor } from '../../storage/process-owner'
import { messageOf } from '../../storage/read-errors'
import { onDisk } from './catalog-files'

const LOCK = /^([\w.]+)@([\da-f]+-\d+-\d+)$/
const QUIET_MILLISECONDS = 5000
const RELEASE_TRIES = 3

/** A key is `database` or `database.table`. A database's covers its tables. */
function overlap(a: string, b: string): boolean {
  return `${a}.`.startsWith(`${b}.`) || `${b}.`.startsWith(`${a}.`)
}

export class CatalogLocks {
  constructor(
    private readonly store: RecordStore,
    private readonly actor: Actor,
    private readonly folder: string,
  ) {}

  holding<T>(keys: readonly string[], timeoutSeconds: number, action: () => T): T {
    const { actor, folder } = this
    const own = keys.map((key) => joinPath(folder, `${key}@${actor.tag}`))
    const start = actor.now()
    try {
      for (let rival; (rival = onDisk('lock', folder, () => this.#claim(keys, own)));) {
        this.#release(own)
        const waited = actor.now() - start
        const held = `Another process is changing ${rival.split('@')[0]}`
        const advice = `If it no longer runs, delete ${joinPath(folder, rival)}.`
        if (waited >= 1000 * timeoutSeconds) {
          const message = `${held}, and did not finish within ${timeoutSeconds} s (${CATALOG_LOCK_TIMEOUT.key}). ${advice}`
          throw new SparkException('CATALOG_LOCK_TIMEOUT', message)
        }
        if (waited >= QUIET_MILLISECONDS) actor.warn(`${held}, so this one waits. ${advice}`)
        actor.pause(5 + 45 * actor.random())
      }
      return action()
    } finally {
      this.#release(own)
    }
  }

  /** Gives a rival's lock, if there is one. */
  #claim(keys: readonly string[], own: readonly string[]): string | undefined {
    const { store, actor, folder } = this
    for (const path of own) store.put(path, new Uint8Array())
    return store.names(folder).find((name) => {
      const [, key, owner] = LOCK.exec(name) ?? []
      if (key === undefined || owner === actor.tag || !keys.some((wanted) => overlap(wanted, key))) return false
      if (actor.stateOf(owner) !== 'dead') return true
      store.delete([joinPath(folder, name)])
      return false
    })
  }

  /** A failure here must not make a statement that has happened look as if it had not. */
  #release(own: readonly string[]): void {
    for (let tries = 1; ; tries++) {
      try {
        return this.store.delete(own)
      } catch (error) {
        if (tries === RELEASE_TRIES)
          return this.actor.warn(`A lock stays until this process ends: ${messageOf(error)}.`)
      }
    }
  }
}
