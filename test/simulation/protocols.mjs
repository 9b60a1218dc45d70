// The product's own storage and catalog code, for one simulated process. `released-protocol.mjs` has the same shape.
import { DiskStore } from '../../dist/storage/disk/disk-store.js'
import { S3Store } from '../../dist/storage/s3/s3-store.js'
import { fileSystemOver } from '../../dist/storage/store-file-system.js'
import { Warehouse } from '../../dist/tables/warehouse/warehouse.js'

/** Notes are a process's own, so they are no steps, and each run of an operation makes them again. */
function privateNotes() {
  const notes = new Map()
  return {
    write: (commit, id, upload) => notes.set(id, { ...upload, commit }),
    read: (commit) => [...notes.values()].filter((note) => note.commit === commit),
    remove() {},
    commits: () => [],
  }
}

export const current = {
  fileSystem(process, { disk, bucket }) {
    const { actor } = process
    const store = disk
      ? new DiskStore(disk.filesFor(process), actor)
      : new S3Store({ send: bucket.sendFor(process), notes: privateNotes(), actor, partBytesOf: () => 5 << 20 })
    return fileSystemOver({ store, actor, timeoutMs: 3_600_000 })
  },
  warehouse: (process, root, fileSystem) => new Warehouse(root, () => fileSystem, process.actor),
}

/** As `df.write` does. Each file holds the write's id. False if the write is exclusive, and the folder is taken. */
export function writeFiles(fileSystem, target, id, changes) {
  if (fileSystem.status(target) && changes.exclusive) return false
  const staged = fileSystem.stage(target, id, changes.replace?.includes('') ?? false)
  try {
    for (const path of changes.files) {
      const file = fileSystem.create(`${staged.directory}/${path}`)
      file.write(Buffer.from(id))
      file.close()
    }
  } catch (error) {
    staged.abort()
    throw error
  }
  return staged.commit(changes)
}

export const isHidden = ({ path }) => /\/[._][^/]*$/.test(path)

export function listFiles(fileSystem, path) {
  const [found] = fileSystem.find([path], { depth: Infinity, globs: true, isHidden })
  return found.length === 0
    ? undefined
    : found.flatMap(({ entries }) => entries.filter(({ isDirectory }) => !isDirectory))
}

/** Reads a file in two halves, as a scan reads a large one. */
export function contentOf(fileSystem, file) {
  return `${fileSystem.read(file, 0, 18)}${fileSystem.read(file, 18, 18)}`
}
