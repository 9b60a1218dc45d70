import { ignoringFailure } from '../write-errors'
import { commitsIn, partPath, readIntent, readReceipt, type Commit, type Context } from './journal'
import { settle, type Holder } from './settle'
import { Turn } from './turn'

/** Takes a folder's turn, so that recovery has one owner at a time, and ends the abandoned commits that `isWanted` picks. */
export function recover(context: Context, folder: string, isWanted: (commit: Commit) => boolean): void {
  const { store, actor } = context
  store.checkChangeable(folder)
  const turn = new Turn(context, folder, `${actor.tag}-${actor.newId()}`)
  const staging = store.stage(folder, turn.name)
  try {
    const abandoned = turn.take(staging.seal([]), () => commitsIn(store, [folder]).filter(isWanted))
    for (const commit of abandoned) {
      if (commit.firstFormat) commit.firstFormat.settle()
      else end({ store, turn, staging }, commit)
    }
  } finally {
    ignoringFailure(() => staging.discard())
    turn.release()
  }
}

/** The order of these steps keeps them right even if the owner still runs, or has finished since it was listed. */
function end(holder: Holder, commit: Commit): void {
  const { store } = holder
  const { folder, name } = commit
  const claim = readReceipt(store, commit)
  if (claim) {
    store.discard(folder, name, claim.receipt)
    // `done` can no longer appear. If it has been and gone, so has `begun`.
    const isDone = store.status(partPath(folder, name, 'done')) !== undefined
    const intent = readIntent(store, commit)
    if (intent) settle(holder, name, intent, isDone)
  } else {
    store.delete([partPath(folder, name, 'begun')])
  }
  const listed = [...commit.parts].flatMap(([part, { path }]) => (part === 'begun' || part === 'claim' ? [] : path))
  store.delete([
    ...new Set([...listed, ...(claim ? (['claim', 'done'] as const) : []).map((part) => partPath(folder, name, part))]),
  ])
}

/** A journal of the first format may lie beside its target, where it must not hold up the neighbours. */
export function concerns(path: string): (commit: Commit) => boolean {
  return ({ firstFormat }) => firstFormat?.touches(path) ?? true
}
