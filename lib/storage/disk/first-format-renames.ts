/**
 * The first format of a journal on a disk: `<home>/.flintframe-commits/<staging>/journal.json` lists renames, and the
 * write has happened once it is there. `home` is the target, or the folder above it.
 */
import type { Files } from '../../host/files'
import { DamagedJournal, OWN_PREFIX, parseJournal, staysInside } from '../commit/journal'
import { baseName, isWithin, joinPath, parentOf } from '../paths'
import type { FirstFormatCommit } from '../store'
import { renameIfPresent, unlessMissing } from './disk-calls'
import { discardStaging } from './disk-staging'

/** Puts `from` (in the staging folder) at `to` (relative to `home`); without `from`, removes `to`. */
interface Step {
  readonly from?: string
  readonly to: string
}

function stepsOf(files: Files, path: string): readonly Step[] | 'damaged' {
  const bytes = unlessMissing(() => files.read(path))
  if (!bytes) return []
  const { version, steps } = parseJournal(bytes) ?? {}
  const isEntry = (entry: unknown): boolean => staysInside(entry) && !/^[./\\]*$/.test(entry as string)
  const isStep = (step: Step | null): boolean => isEntry(step?.to) && isEntry(step?.from ?? step?.to)
  return version === 1 && Array.isArray(steps) && steps.every(isStep) ? (steps as Step[]) : 'damaged'
}

export function firstFormatOnDisk(files: Files, home: string, staging: string): FirstFormatCommit {
  const journal = joinPath(staging, 'journal.json')
  const placeOf = ({ to }: Step): string => joinPath(home, to.replaceAll('\\', '/'))

  function run(step: Step, index: number): void {
    const source = step.from === undefined ? undefined : joinPath(staging, step.from)
    if (source !== undefined && !files.info(source)) return
    const [place, aside] = [placeOf(step), joinPath(staging, `old-${index}`)]
    const parent = unlessMissing(() => files.realPath(parentOf(place)!))
    if (parent === undefined) return
    if (!isWithin(parent.replaceAll('\\', '/'), files.realPath(home).replaceAll('\\', '/')))
      throw new DamagedJournal(journal)
    if (!files.info(aside, { followLinks: false })) renameIfPresent(files, place, aside)
    // If the place has been filled since, another write has won it, and this one has told its caller that it failed.
    if (source !== undefined && !files.info(place, { followLinks: false })) files.rename(source, place)
  }

  return {
    owner: /^\.flintframe-([\da-f]+-\d+-)/.exec(baseName(staging))?.[1],
    touches(path) {
      if (isWithin(home, path)) return true
      const steps = stepsOf(files, journal)
      return steps !== 'damaged' && steps.map(placeOf).some((place) => isWithin(place, path) || isWithin(path, place))
    },
    settle() {
      const steps = stepsOf(files, journal)
      if (steps === 'damaged') throw new DamagedJournal(journal)
      steps.forEach(run)
      // Half removed, it would seem to have steps left.
      const litter = joinPath(home, `${OWN_PREFIX}0-0-${baseName(staging)}.discarded`)
      if (renameIfPresent(files, staging, litter)) discardStaging(files, litter)
    },
  }
}
