/**
 * Commits that touch the same files take turns. A commit posts its claim, and has the turn if it then sees no rival's;
 * otherwise it takes the claim back and tries later. That needs nothing of a store but listings that are up to date.
 */
import { COMMIT_TIMEOUT } from '../../conf/settings/file-settings'
import { joinPath } from '../paths'
import { commitsIn, JOURNAL_FOLDER, partPath, writePart, type Commit, type Context } from './journal'

const HEARTBEAT_MS = 5_000
/** How long an owner may be silent. Taking a slow one for dead fails its write, and harms no other. */
const LEASE_MS = { dead: -Infinity, unknown: 30_000, alive: 300_000 }
const QUIET_MS = 5_000
const MAX_PAUSE_MS = 250

export class CommitTimeout extends Error {}

/** `storeTime` is the time by the clock that stamps the store's files. */
export function isAbandoned({ actor }: Context, commit: Commit, storeTime: number): boolean {
  const owner = commit.firstFormat ? commit.firstFormat.owner : commit.name
  // A commit never yields its thread, so any other of this thread's has ended.
  if (owner === undefined || owner.startsWith(`${actor.tag}-`)) return true
  const lastSign = Math.max(...[...commit.parts.values()].map(({ modified }) => modified))
  return storeTime - lastSign > LEASE_MS[actor.stateOf(owner)]
}

export class Turn {
  readonly #started: number
  #lastBeat = 0
  #hasBeaten = false
  #attempts = 0

  constructor(
    private readonly context: Context,
    readonly folder: string,
    readonly name: string,
  ) {
    this.#started = context.actor.now()
  }

  /**
   * Waits until no live commit is among those that `survey` finds, and gives the abandoned ones. `survey` runs while the
   * claim stands, and must include the turn's own folder.
   */
  take(receipt: unknown, survey: () => Commit[]): Commit[] {
    const { store, actor } = this.context
    for (;;) {
      const posted = (this.#lastBeat = actor.now())
      writePart(store, partPath(this.folder, this.name, 'claim'), { receipt })
      const commits = survey()
      // The claim's own stamp shows how far this machine's clock is from the store's.
      const skew = (commits.find(({ name }) => name === this.name)?.parts.get('claim')?.modified ?? posted) - posted
      const others = commits.filter(({ name }) => name !== this.name)
      const abandoned = others.filter((commit) => isAbandoned(this.context, commit, actor.now() + skew))
      const rivals = others.filter((commit) => commit.parts.has('claim') && !abandoned.includes(commit))
      if (rivals.length === 0) return abandoned
      this.release()
      this.#waitFor(rivals, skew, actor.now() - posted)
    }
  }

  /** Shows that the owner lives. It never writes the claim again, which may have been cleared by a recovery. */
  beat(): void {
    const { store, actor } = this.context
    if (actor.now() - this.#lastBeat < HEARTBEAT_MS) return
    this.#lastBeat = actor.now()
    this.#hasBeaten = true
    store.put(partPath(this.folder, this.name, 'alive'), new Uint8Array())
  }

  /** The commit's `begun` must have gone first. */
  release(isDone = false): void {
    const { store } = this.context
    const parts = ['claim', isDone && 'done', this.#hasBeaten && 'alive'] as const
    store.delete(parts.flatMap((part) => (part ? partPath(this.folder, this.name, part) : [])))
    store.removeIfEmpty(joinPath(this.folder, JOURNAL_FOLDER))
  }

  /** Throws once the time for waiting is up. */
  checkPatience({ folder, name }: Commit): void {
    const { actor, timeoutMs } = this.context
    const waited = actor.now() - this.#started
    const held = `process ${name.split('-')[1]} is committing to ${folder}`
    if (waited >= timeoutMs)
      throw new CommitTimeout(`${held}, and did not finish within ${timeoutMs / 1000} s (${COMMIT_TIMEOUT.key})`)
    if (waited >= QUIET_MS) actor.warn(`This process waits, because ${held}. A dead one's commit is cleared in time.`)
  }

  #waitFor(rivals: readonly Commit[], skew: number, roundMs: number): void {
    const { store, actor } = this.context
    const names = new Set(rivals.map(({ name }) => name))
    const isStanding = (commit: Commit): boolean =>
      names.has(commit.name) && commit.parts.has('claim') && !isAbandoned(this.context, commit, actor.now() + skew)
    const folders = rivals.map(({ folder }) => folder)
    for (let standing = rivals, pause = 2; standing.length > 0; pause = Math.min(2 * pause, MAX_PAUSE_MS)) {
      this.checkPatience(standing[0])
      actor.pause(pause)
      standing = commitsIn(store, folders).filter(isStanding)
    }
    // Waiters that came back together would only meet each other's claims.
    actor.pause(actor.random() * Math.max(2, roundMs) * 2 ** Math.min(++this.#attempts, 4))
  }
}
