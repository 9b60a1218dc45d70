// Writers and readers of one partitioned folder, of a partition in it, and of its neighbour.
import { MemoryBucket } from './memory-bucket.mjs'
import { MemoryDisk } from './memory-disk.mjs'
import { checkHistory, Violation } from './model.mjs'
import { contentOf, current, isHidden, listFiles, writeFiles } from './protocols.mjs'

const PARTITIONS = ['p=1', 'p=2', 'p=3']
export const WRITES = [
  'append',
  'append',
  'overwrite',
  'dynamic',
  'create',
  'save',
  'empty',
  'appendInside',
  'overwriteInside',
]
export const FAULTS = { crash: 0.006, stall: 0.004, refused: 0.004, unanswered: 0.004 }
/** An error that does not say that the write has not happened. */
const UNDECIDED = /happened whole or not at all|are committed/

/** A state is the sorted list of `<path in the folder> <id of its write>`. */
class Folder {
  constructor(world, place, protocol, globs) {
    Object.assign(this, { world, place, protocol, globs })
    this.path = place.disk ? '/lake/t' : 's3a://lake/t'
  }

  open(process, protocol = this.protocol) {
    return protocol.fileSystem(process, this.place)
  }

  #changesOf(kind, id) {
    const { random } = this.world
    const some = PARTITIONS.filter(() => random.chance(0.5))
    const partitions = some.length > 0 ? some : [random.pick(PARTITIONS)]
    const names = [0, 1].slice(random.below(2)).map((task) => `part-0000${task}-${id}.csv`)
    const files = partitions.flatMap((partition) => names.map((name) => `${partition}/${name}`))
    return {
      append: { files, marksSuccess: true },
      overwrite: { files, replace: [''], marksSuccess: true },
      dynamic: { files, replace: partitions },
      create: { files, exclusive: true, marksSuccess: true },
      // An RDD's files have the same names in every write.
      save: { files: ['part-00000', 'part-00001'], exclusive: true, marksSuccess: true },
      empty: { files: [], replace: partitions },
      appendInside: { files: names, marksSuccess: true },
      overwriteInside: { files: names, replace: [''], marksSuccess: true },
    }[kind]
  }

  write(kind, protocol) {
    const id = this.world.newId()
    const changes = this.#changesOf(kind, id)
    const inside = kind.endsWith('Inside') ? `${this.world.random.pick(PARTITIONS)}/` : ''
    const target = `${this.path}/${inside}`.slice(0, -1)
    const isReplaced = (entry) => changes.replace?.some((folder) => entry.startsWith(inside + (folder && `${folder}/`)))
    return {
      label: `${kind} ${inside}${changes.files.length} files ${id}`,
      exclusive: changes.exclusive,
      perform: (process) => writeFiles(this.open(process, protocol), target, id, changes),
      apply(state) {
        if (changes.exclusive && state.length > 0) return undefined
        return [
          ...state.filter((entry) => !isReplaced(entry)),
          ...changes.files.map((file) => `${inside}${file} ${id}`),
        ].sort()
      },
    }
  }

  read(pattern = '') {
    const prefix = pattern.slice(1).replace('*', '')
    return {
      label: `read t${pattern}`,
      perform: (process) => {
        const fileSystem = this.open(process)
        const files = listFiles(fileSystem, this.path + pattern) ?? []
        return files.map((file) => this.entryOf(file.path, contentOf(fileSystem, file))).sort()
      },
      agrees(state) {
        return String(state.filter((entry) => entry.startsWith(prefix))) === String(this.result)
      },
    }
  }

  randomRead() {
    return this.read(this.world.random.pick(['', '', '/p=1', ...(this.globs ? ['/p=*'] : [])]))
  }

  entryOf(path, content) {
    return `${path.slice(this.path.length + 1)} ${content}`
  }
}

/**
 * Runs one history, and throws a `Violation` if it breaks a promise. `firstWriter` is a protocol whose write runs, and
 * may be killed, before the others start.
 */
export function folderHistory(world, { store, protocol = current, writes = WRITES, faults, firstWriter }) {
  const { random } = world
  const place = store === 'disk' ? { disk: new MemoryDisk(world) } : { bucket: new MemoryBucket(world) }
  const folder = new Folder(world, place, protocol, protocol === current)
  const neighbour = folder.path.replace(/t$/, 'u')
  const neighbourId = world.newId()
  const fillNeighbour = (process) =>
    writeFiles(folder.open(process), neighbour, neighbourId, { files: [`part-${neighbourId}`] })
  world.runAlone({ label: 'fill u', perform: fillNeighbour })
  if (random.chance(0.7)) world.runAlone(folder.write('append'))
  const killedEarly = firstWriter && folder.write(random.pick(['append', 'overwrite', 'dynamic']), firstWriter)
  if (killedEarly) {
    world.faults = { crash: 0.03 }
    world.spawn([killedEarly])
    world.run()
  }

  world.faults = faults ?? Object.fromEntries(Object.entries(FAULTS).filter(() => random.chance(0.5)))
  // S3 cannot make a delete depend on its sender's turn: see "Limits" in docs/commits.md.
  const kinds = writes.filter((kind) => !(kind === 'save' && place.bucket && world.faults.stall))
  for (let writers = firstWriter ? random.below(3) : 2 + random.below(2); writers > 0; writers--)
    world.spawn(Array.from({ length: random.chance(0.2) ? 2 : 1 }, () => folder.write(random.pick(kinds))))
  for (let readers = 1 + random.below(2); readers > 0; readers--)
    world.spawn([folder.randomRead(), folder.randomRead()], {
      isReadOnly: protocol === current && !firstWriter && random.chance(0.5),
    })
  world.run()

  const observations = world.history.filter(({ agrees, result }) => agrees && result)
  // A killed write of the first format is ordered before later writes, but shows only once someone has finished it.
  if (killedEarly?.crashed) killedEarly.recovered = world.steps
  const final = checkAftermath(world, folder, neighbour, firstWriter)
  const changes = world.history
    .filter(({ apply, end }) => apply && end !== undefined)
    .flatMap((write) => {
      // A disk's rename whose answer is lost may be the one that made a new folder.
      const mayHaveHappened =
        write.crashed ||
        UNDECIDED.test(write.error?.message) ||
        (write.error && place.disk && world.faultsMet.unanswered) ||
        (write.error && protocol !== current)
      return write.result || mayHaveHappened ? { ...write, isOptional: !write.result } : []
    })
  checkHistory([], changes, observations, final)
  checkErrors(world)
}

/** With no fault, every write succeeds. A read may fail only if it met a fault, or its files were replaced. */
function checkErrors(world) {
  for (const { label, error, apply, metFault } of world.history) {
    if (error instanceof TypeError) throw error
    const isExcused = apply
      ? metFault || world.faultsMet.stall
      : metFault || error?.code === 'ENOENT' || error?.constructor.name === 'FileChanged'
    if (error && !isExcused) throw new Violation('no needless failure', `${label}: ${error.message}`)
  }
}

/** Once every lease has run out, the folder can be read and written, and then holds only what Spark should see. */
function checkAftermath(world, folder, neighbour, firstWriter) {
  world.time += 3_600_000
  const readNeighbour = { label: 'read u', perform: (process) => listFiles(folder.open(process), neighbour).length }
  if (world.runAlone(readNeighbour).result !== 1)
    throw new Violation('only its own folder', readNeighbour.error?.message)
  const isReadOnly = folder.protocol === current && !firstWriter
  const steps = [
    world.runAlone(folder.read(), { isReadOnly }),
    world.runAlone(folder.read()),
    world.runAlone(folder.write('append')),
  ]
  const failed = steps.find(({ error }) => error)
  if (failed) throw new Violation('recovery', `${failed.label}: ${failed.error.message}`)

  const all = (folder.place.disk ?? folder.place.bucket).allFiles(folder.path)
  const journal = all.find(([path]) => /^[^.]*\.flintframe-commit/.test(path))
  if (journal) throw new Violation('recovery', `${journal[0]} is left`)
  const visible = all.filter(([path]) => !isHidden({ path }) && !path.includes('/.'))
  const result = visible.map((file) => folder.entryOf(...file)).sort()
  return [steps[0], steps[1], { ...folder.read(), label: "Spark's read", result, start: Infinity, end: Infinity }]
}
