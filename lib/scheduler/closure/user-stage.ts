import { PySparkException } from '../../data/errors/exceptions'
import { codeOf, lazy } from '../../host/index'
import type { BlockSet, Job, Stage, StageOutcome } from '../job'
import { decodeElements } from './element-decoder'
import { ORIGINALS } from './shared'
import { HANDED_BACK, type UserPayload, type UserResult } from './user-task'

const stacks = lazy<typeof import('./stacks')>(() => require('./stacks'))
const pack = lazy<typeof import('./pack')>(() => require('./pack'))

/** The method by which an accumulator takes in what one task added. */
export const MERGE_UPDATE = Symbol('mergeUpdate')

export interface UserStageOutcome extends StageOutcome {
  /** What the stage's encoded output names. Keep it for as long as the output. */
  readonly shared: readonly object[]
}

const sharedByBlocks = new WeakMap<BlockSet, readonly object[]>()

/**
 * Runs a stage whose payload holds users' functions. They are packed only if it goes to the pool. If they cannot be,
 * or a worker finds that it cannot stand in for the calling thread, the stage runs there instead.
 */
export function* runUserStage(stage: Stage): Job<UserStageOutcome> {
  const wrapped: Stage = {
    ...stage,
    code: codeOf('user-task', 'userTasks'),
    payload: { code: stage.code, live: stage.payload } satisfies UserPayload,
    runsUserCode: stage.runsUserCode ?? true,
    prepareForPool: () => packStage(stage),
  }
  try {
    return settle(yield wrapped)
  } catch (error) {
    if (error instanceof PySparkException && error.getCondition() === HANDED_BACK) {
      return settle(yield { ...wrapped, pinnedBecause: error.getMessageParameters().reason })
    }
    stacks().restoreStacks(error)
    throw error
  }
}

function packStage({ code, payload, reads }: Stage): { payload: UserPayload } | { pinnedBecause: string } {
  const { packClosure } = pack()
  const result = packClosure(
    payload,
    reads.flatMap((set) => sharedByBlocks.get(set) ?? []),
  )
  return 'packed' in result ? { payload: { code, packed: result.packed } } : result
}

function settle({ results, written }: StageOutcome): UserStageOutcome {
  const outcomes = results as readonly UserResult[]
  const named = new Set(outcomes.flatMap((outcome) => outcome.shared))
  const shared = [...named].map((item) => (typeof item === 'number' ? ORIGINALS.byId(item) : item))
  if (written) sharedByBlocks.set(written, shared)
  for (const { updates } of outcomes) {
    for (const [id, update] of updates ? decodeElements<[number, unknown]>(updates, ORIGINALS) : []) {
      ;(ORIGINALS.byId(id) as { [MERGE_UPDATE](update: unknown): void })[MERGE_UPDATE](update)
    }
  }
  return { results: outcomes.map((outcome) => outcome.result), written, shared }
}
