/** The commit protocol, the same for every store. docs/commits.md states its promises. */
import type { Changes, StagedWrite } from '../file-system'
import { ancestorsOf, baseName, joinPath, parentOf } from '../paths'
import { messageOf } from '../read-errors'
import type { Staging } from '../store'
import { ignoringFailure } from '../write-errors'
import { commitsIn, partName, partPath, SUCCESS, writePart, type Commit, type Context, type Intent } from './journal'
import { concerns, recover } from './recover'
import { inBatches, settle } from './settle'
import { Survey } from './survey'
import { Turn } from './turn'

export function stageWrite(context: Context, target: string, id: string): StagedWrite {
  const { store, actor } = context
  const folder = store.realPath(target)
  const name = `${actor.tag}-${id}`
  ignoringFailure(() => store.sweep(folder))
  const staging = store.stage(folder, name)
  const abort = (): void => ignoringFailure(() => staging.discard())
  return {
    directory: staging.directory,
    abort,
    commit(changes) {
      try {
        const turn = new Turn(context, folder, name)
        return publishAsFolder(context, turn, staging, changes) || commitInTurn(context, turn, staging, changes)
      } finally {
        abort()
      }
    },
  }
}

/** A new folder needs no journal where it can arrive in one step. */
function publishAsFolder(context: Context, { folder, name }: Turn, staging: Staging, changes: Changes): boolean {
  const { marksSuccess = false, replace = [], folders = [] } = changes
  if (!staging.publishAsFolder || folders.length > 0) return false
  const options = { marksSuccess, replacesFile: replace.includes('') }
  if (!baseName(folder).includes('=')) return staging.publishAsFolder(options)
  // A write to the data set above may be about to make the same partition.
  const turn = new Turn(context, parentOf(folder)!, name)
  try {
    awaitTurn(context, turn, undefined, () => commitsIn(context.store, ancestorsOf(folder)).filter(concerns(folder)))
    return staging.publishAsFolder(options)
  } finally {
    ignoringFailure(() => turn.release())
  }
}

function commitInTurn(context: Context, turn: Turn, staging: Staging, changes: Changes): boolean {
  const { store } = context
  const { folder, name } = turn
  const done = partName(name, 'done')
  let intent: Intent | undefined
  try {
    store.create(joinPath(staging.directory, done)).close()
    const receipt = staging.seal([...changes.files, done])
    // Without the right to delete, neither a claim nor half a commit could ever be cleared.
    store.checkChangeable(folder)
    const survey = new Survey(store, turn, changes)
    awaitTurn(context, turn, receipt, () => survey.commits())
    intent = survey.intent()
  } finally {
    if (!intent) ignoringFailure(() => turn.release())
  }
  if (!intent) return false

  let stage: 'adding' | 'deciding' | 'done' = 'adding'
  try {
    writePart(store, partPath(folder, name, 'begun'), intent)
    // Other programs wait for `_SUCCESS`, so it is away while old and new files stand together.
    if (intent.restoresSuccess) staging.takeOut([SUCCESS])
    inBatches(turn, intent.adds, (batch) => staging.publish(batch))
    stage = 'deciding'
    staging.publish([done])
    stage = 'done'
    settle({ store, turn, staging }, name, intent, true)
  } catch (error) {
    const isDone = stage === 'deciding' ? wasDecided(context, turn, staging, error) : stage === 'done'
    afterFailure(context, turn, staging, intent, isDone, error)
    return true
  }
  ignoringFailure(() => turn.release(true))
  return true
}

/** Returns holding the turn, with no other commit in the way, live or abandoned. */
function awaitTurn(context: Context, turn: Turn, receipt: unknown, survey: () => Commit[]): void {
  for (;;) {
    const blocking = turn
      .take(receipt, survey)
      .filter(({ folder, parts }) => parts.has('claim') || folder === turn.folder)
    if (blocking.length === 0) return
    turn.release()
    const names = new Set(blocking.map(({ name }) => name))
    for (const folder of new Set(blocking.map(({ folder }) => folder)))
      recover(context, folder, ({ name, firstFormat }) => !firstFormat || names.has(name))
  }
}

/** Publishing `done` failed, but a request whose answer is lost may have taken effect. */
function wasDecided({ store }: Context, { folder, name }: Turn, staging: Staging, error: unknown): boolean {
  try {
    staging.discard()
    if (store.status(partPath(folder, name, 'done'))) return true
    if (store.status(partPath(folder, name, 'begun'))) return false
  } catch {
    // The store does not answer, so the question stays open.
  }
  const message = `${messageOf(error)}. The write has either happened whole or not at all: look before you repeat it`
  throw new Error(message, { cause: error })
}

/** Recovers the commit as another process would. Returns only if the write has happened, and no old file is left. */
function afterFailure(
  context: Context,
  turn: Turn,
  staging: Staging,
  intent: Intent,
  isDone: boolean,
  error: unknown,
): void {
  ignoringFailure(() => staging.discard())
  let isSettled = false
  ignoringFailure(() => {
    recover(context, turn.folder, concerns(turn.folder))
    isSettled = true
  })
  if (!isDone) throw error
  if (isSettled || intent.removes.length === 0) return
  const message =
    `the new files are committed, but the old ones could not all be deleted (${messageOf(error)}). ` +
    'flintframe reads only the new; other programs see both until its next read or write of the folder succeeds'
  throw new Error(message, { cause: error })
}
