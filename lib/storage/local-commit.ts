/**
 * Commits on a local disk. Tasks write into a hidden staging folder. A commit is a list of renames, which is first
 * saved there as a journal: that is the moment at which the write happens. Each step can be repeated safely, so whoever
 * next looks at the path finishes a commit whose process was killed, and nobody here sees half of one.
 */
import * as fs from 'node:fs'
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path'
import { SparkException } from '../data/errors/exceptions'
import type { Changes, StagedWrite } from './file-system'
import { isGone, ownerTag, pause } from './owner'

/** A staging folder's name tells whose it is: `.flintframe-<host>-<pid>-<id>`. */
const STAGING = /^\.flintframe-([\da-f]*-\d+)-/
/** Holds the staging folders of the commits under way in its folder, so that one `stat` tells that there are none. */
const COMMITS = '.flintframe-commits'
const JOURNAL = 'journal.json'
const JOURNAL_VERSION = 1

/** Puts `from` (in the staging folder) at `to` (relative to the folder that holds it); without `from`, removes `to`. */
interface Step {
  readonly from?: string
  readonly to: string
}

export function isCommitEntry(name: string): boolean {
  return name === COMMITS || STAGING.test(name)
}

export function stageLocalWrite(path: string, id: string, replacesAll: boolean): StagedWrite {
  const exists = fs.existsSync(path)
  const target = exists ? fs.realpathSync(path) : path
  // Staged beside the target, the data arrives by one rename, which other programs too see whole or not at all.
  const beside = !exists || (replacesAll && canBeRenamed(target))
  const home = beside ? dirname(target) : target
  fs.mkdirSync(home, { recursive: true })
  removeAbandoned(home)
  const staging = join(home, `.flintframe-${ownerTag()}-${id}`)
  const directory = join(staging, 'new')
  fs.mkdirSync(directory, { recursive: true })
  return {
    directory: directory.replaceAll(sep, '/'),
    commit(changes) {
      const steps = beside ? planMove(staging, home, basename(target), '', changes) : planInside(staging, home, changes)
      commitSteps(staging, home, steps)
    },
    abort: () => removeTree(staging),
  }
}

/** A mount point cannot be renamed, and the working folder must not be: the process would be left in the old one. */
function canBeRenamed(target: string): boolean {
  const parent = dirname(target)
  try {
    fs.accessSync(parent, fs.constants.W_OK)
    return parent !== target && fs.statSync(parent).dev === fs.statSync(target).dev && target !== process.cwd()
  } catch {
    return false
  }
}

function planInside(staging: string, target: string, changes: Changes): Step[] {
  const fresh = fs.readdirSync(join(staging, 'new'))
  if (!changes.replace.includes('')) return fresh.flatMap((name) => planMove(staging, target, name, name, changes))
  const stale = fs.readdirSync(target).filter((name) => !isCommitEntry(name) && !fresh.includes(name))
  return [...stale.map((to) => ({ to })), ...fresh.map((to) => ({ from: join('new', to), to }))]
}

/** The steps that bring the staged `entry` to `to`: one rename, unless it must be merged into a folder that stays. */
function planMove(staging: string, home: string, to: string, entry: string, changes: Changes): Step[] {
  const from = join('new', entry)
  const merges = !changes.replace.includes(entry) && fs.existsSync(join(home, to))
  if (!merges || !fs.statSync(join(staging, from)).isDirectory()) return [{ from, to }]
  return fs
    .readdirSync(join(staging, from))
    .flatMap((name) => planMove(staging, home, join(to, name), entry ? `${entry}/${name}` : name, changes))
}

function commitSteps(staging: string, home: string, steps: readonly Step[]): void {
  // A step that is bound to fail must do so now, while the old data is untouched.
  for (const parent of new Set(steps.map(({ to }) => dirname(join(home, to))))) {
    fs.accessSync(parent, fs.constants.W_OK | fs.constants.X_OK)
    if (!fs.statSync(parent).isDirectory()) throw new Error(`${parent} is a file, not a folder`)
  }
  fs.writeFileSync(join(staging, JOURNAL), JSON.stringify({ version: JOURNAL_VERSION, steps }))
  const committing = join(home, COMMITS, basename(staging))
  // Another commit may remove the folder between the two calls, having found it empty.
  do fs.mkdirSync(dirname(committing), { recursive: true })
  while (!renameIfPresent(staging, committing) && fs.existsSync(staging))
  runJournal(home, committing)
}

function runJournal(home: string, staging: string): void {
  stepsOf(staging).forEach(({ from, to }, index) => {
    const source = from === undefined ? undefined : join(staging, from)
    if (source !== undefined && !fs.existsSync(source)) return
    const aside = join(staging, `old-${index}`)
    if (!fs.existsSync(aside)) renameIfPresent(join(home, to), aside)
    if (source !== undefined) renameIfPresent(source, join(home, to))
  })
  // Once it has left the commits folder, it is only litter.
  const litter = join(home, basename(staging))
  renameIfPresent(staging, litter)
  removeIfEmpty(dirname(staging))
  removeTree(litter)
}

function stepsOf(staging: string): readonly Step[] {
  const path = join(staging, JOURNAL)
  let journal: { version?: number; steps?: Step[] } | null = null
  try {
    journal = JSON.parse(fs.readFileSync(path, 'utf8')) as typeof journal
  } catch (error) {
    if (isMissing(error)) return []
  }
  const { version, steps } = journal ?? ({} as { version?: number; steps?: Step[] })
  if (version === JOURNAL_VERSION && steps?.every(({ from, to }) => staysInside(to) && staysInside(from ?? to))) {
    return steps
  }
  const message = `Cannot finish an interrupted write: ${path} is damaged, or was written by a newer flintframe.`
  throw new SparkException('FAILED_READ_FILE.NO_HINT', message, { parameters: { path } })
}

/** A journal may have come with the data, so it is trusted with nothing outside its own folder. */
function staysInside(path: unknown): boolean {
  return typeof path === 'string' && !isAbsolute(path) && !['', '..'].includes(relative('.', path).split(sep)[0])
}

/** Finishes the commits that may touch `path`: those in it, beside it, and in the data set that it is a part of. */
export function finishCommitsAround(path: string): void {
  let folder = fs.existsSync(path) ? fs.realpathSync(path) : path
  finishCommits(folder)
  if (!fs.existsSync(folder) || !fs.statSync(folder).isDirectory()) finishCommits((folder = dirname(folder)))
  while (basename(folder).includes('=')) finishCommits((folder = dirname(folder)))
  finishCommits(dirname(folder))
}

/** Says whether the folder, which held `names`, may have changed. */
export function finishCommitsIn(directory: string, names: readonly string[]): boolean {
  if (names.includes(COMMITS)) finishCommits(directory)
  return names.includes(COMMITS)
}

function finishCommits(home: string): void {
  const commits = join(home, COMMITS)
  if (!fs.existsSync(commits)) return
  for (const name of namesIn(commits)) {
    const staging = join(commits, name)
    if (!isOurs(staging)) continue
    waitForOwner(staging)
    runJournal(home, staging)
  }
  removeIfEmpty(commits)
}

/** In a shared folder such as /tmp, another user's journal must not move this user's files. */
function isOurs(staging: string): boolean {
  const owner = fs.lstatSync(staging, { throwIfNoEntry: false })
  return owner !== undefined && owner.isDirectory() && owner.uid === (process.getuid?.() ?? owner.uid)
}

/** A live commit takes milliseconds. The wait is bounded, because a dead owner's pid may have been reused. */
function waitForOwner(staging: string): void {
  for (let tries = 0; tries < 500 && fs.existsSync(staging) && !isAbandoned(basename(staging)); tries++) pause(10)
}

function removeAbandoned(home: string): void {
  for (const name of fs.readdirSync(home)) {
    if (isAbandoned(name) && isOurs(join(home, name))) removeTree(join(home, name))
  }
}

function isAbandoned(name: string): boolean {
  const owner = STAGING.exec(name)?.[1]
  return owner !== undefined && isGone(owner)
}

function isMissing(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).code === 'ENOENT'
}

function renameIfPresent(from: string, to: string): boolean {
  try {
    fs.renameSync(from, to)
    return true
  } catch (error) {
    if (isMissing(error)) return false
    throw error
  }
}

function namesIn(directory: string): string[] {
  try {
    return fs.readdirSync(directory)
  } catch (error) {
    if (isMissing(error)) return []
    throw error
  }
}

function removeIfEmpty(directory: string): void {
  try {
    fs.rmdirSync(directory)
  } catch {
    // Another commit is using it, or has removed it.
  }
}

function removeTree(path: string): void {
  fs.rmSync(path, { recursive: true, force: true, maxRetries: 3 })
}
