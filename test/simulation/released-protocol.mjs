// The commits, reads, renames and drops on a disk of the release at commit 44d633b, over a simulated process's files. It
// shows that the simulation finds that protocol's faults, and leaves journals of the first format for recovery.
import { posix } from 'node:path'
import { Warehouse } from '../../dist/tables/warehouse/warehouse.js'
import { current } from './protocols.mjs'

const { basename, dirname, join } = posix
const COMMITS = '.flintframe-commits'
const isCommitEntry = (name) => name.startsWith('.flintframe-')

function unlessMissing(action, fallback) {
  try {
    return action()
  } catch (error) {
    if (error.code === 'ENOENT') return fallback
    throw error
  }
}

function fileSystem(process, { disk }) {
  const fs = disk.filesFor(process)
  const renameIfPresent = (from, to) => unlessMissing(() => (fs.rename(from, to), true), false)
  const isAbandoned = (name) => process.actor.stateOf(name.replace('.flintframe-', '')) === 'dead'
  const { records } = current.fileSystem(process, { disk })

  function runJournal(home, staging) {
    const steps = unlessMissing(() => JSON.parse(fs.read(join(staging, 'journal.json'))).steps, [])
    steps.forEach(({ from, to }, index) => {
      const source = from && join(staging, from)
      if (source && !fs.exists(source)) return
      const aside = join(staging, `old-${index}`)
      if (!fs.exists(aside)) renameIfPresent(join(home, to), aside)
      if (source) renameIfPresent(source, join(home, to))
    })
    const litter = join(home, basename(staging))
    renameIfPresent(staging, litter)
    records.removeIfEmpty(dirname(staging))
    fs.remove(litter)
  }

  function finishCommits(home) {
    for (const name of records.names(join(home, COMMITS))) {
      const staging = join(home, COMMITS, name)
      for (let tries = 0; tries < 10 && fs.exists(staging) && !isAbandoned(name); tries++) process.actor.pause(10)
      runJournal(home, staging)
    }
  }

  function planMove(staging, home, to, entry, replace) {
    const from = join('new', entry)
    const merges = !replace.includes(entry) && fs.exists(join(home, to))
    if (!merges || fs.info(join(staging, from)).kind !== 'folder') return [{ from, to }]
    return fs
      .list(join(staging, from))
      .flatMap((name) => planMove(staging, home, join(to, name), entry ? `${entry}/${name}` : name, replace))
  }

  function statusOf(path) {
    const info = fs.info(path)
    return info && { path, isDirectory: info.kind === 'folder', size: info.size, modified: info.modifiedMs }
  }

  function status(path) {
    for (const folder of [path, dirname(path)]) finishCommits(folder)
    return statusOf(path)
  }

  function entriesBelow(path, search) {
    finishCommits(path)
    const entries = fs.list(path).flatMap((name) => (isCommitEntry(name) ? [] : (statusOf(join(path, name)) ?? [])))
    return entries
      .filter((entry) => !search.isHidden?.(entry))
      .flatMap((entry) => (entry.isDirectory ? entriesBelow(entry.path, search) : entry))
  }

  function stage(target, id, replacesAll) {
    const beside = !fs.exists(target) || replacesAll
    const home = beside ? dirname(target) : target
    const staging = join(home, `.flintframe-abc-${process.pid}-${id}`)
    fs.makeFolder(join(staging, 'new'))
    return {
      directory: join(staging, 'new'),
      abort: () => fs.remove(staging),
      commit({ replace = [], marksSuccess }) {
        if (marksSuccess) fs.write(join(staging, 'new/_SUCCESS'), '')
        const steps = beside
          ? planMove(staging, home, basename(target), '', replace)
          : fs.list(join(staging, 'new')).flatMap((name) => planMove(staging, home, name, name, replace))
        fs.write(join(staging, 'journal.json'), JSON.stringify({ version: 1, steps }))
        const committing = join(home, COMMITS, basename(staging))
        do fs.makeFolder(dirname(committing))
        while (!renameIfPresent(staging, committing) && fs.exists(staging))
        runJournal(home, committing)
        return true
      },
    }
  }

  return {
    records,
    status,
    stage,
    find: (paths, search) =>
      paths.map((path) => [status(path) ?? []].flat().map((root) => ({ root, entries: entriesBelow(path, search) }))),
    create(path) {
      fs.makeFolder(dirname(path))
      fs.write(path, '')
      return { write: (bytes) => fs.append(path, bytes), close() {} }
    },
    read: ({ path }, position, length) => fs.read(path).subarray(position, position + length),
    remove: (path) => fs.remove(path),
    move: (from, to) => fs.rename(from, to),
  }
}

function warehouse(process, root, storage) {
  const forget = ({ name }) => storage.records.delete([`${root}/.catalog/default/${name}.json`])
  return Object.assign(new Warehouse(root, () => storage, process.actor), {
    rename(from, to) {
      this.create(to, this.find(from))
      storage.move(`${root}/${from.name}`, `${root}/${to.name}`)
      forget(from)
    },
    drop(id) {
      forget(id)
      storage.remove(`${root}/${id.name}`)
    },
  })
}

export const released = { fileSystem, warehouse }
