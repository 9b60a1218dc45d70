// Processes that create, overwrite, fill, rename, drop, read and list two or three managed tables.
import { INT, field, structType } from '../../dist/data/types/data-types.js'
import { FAULTS } from './folder-histories.mjs'
import { MemoryDisk } from './memory-disk.mjs'
import { checkHistory, Violation } from './model.mjs'
import { contentOf, current, listFiles, writeFiles } from './protocols.mjs'

const ROOT = '/warehouse'
const NAMES = ['a', 'b', 'c']
export const STATEMENTS = ['save', 'save', 'insert', 'rename', 'rename', 'drop']

const idOf = (name) => ({ database: 'default', name })
const filesOf = (id) => [`p=1/part-00000-${id}`, `p=2/part-00000-${id}`]
const tableOf = (id) => ({
  kind: 'table',
  schema: structType([field('n', INT)]),
  comment: id,
  format: 'csv',
  options: {},
  partitionColumns: [],
  managed: true,
  properties: {},
  created: 0,
})

/** A state maps a name to the id of its definition, and then of the write of each of its files. */
class Catalog {
  constructor(world, protocol) {
    Object.assign(this, { world, protocol, disk: new MemoryDisk(world) })
  }

  #open(process) {
    const fileSystem = this.protocol.fileSystem(process, { disk: this.disk })
    return [this.protocol.warehouse(process, ROOT, fileSystem), fileSystem]
  }

  /** `run` says whether it changed anything, and `next` gives undefined where it would not. */
  #statement(label, names, run, next) {
    return {
      label,
      perform: (process) => {
        const [warehouse, fileSystem] = this.#open(process)
        return warehouse.locked(
          names.map((name) => ['default', name]),
          36_000,
          () => run(warehouse, fileSystem, process),
        )
      },
      apply(state) {
        if (this.result === false) return next(state) ? undefined : state
        return next(state)
      },
    }
  }

  statement(kind, name = this.world.random.pick(NAMES)) {
    const { random } = this.world
    const [id, other, folder] = [
      this.world.newId(),
      random.pick(NAMES.filter((one) => one !== name)),
      `${ROOT}/${name}`,
    ]
    const without = (state) => Object.fromEntries(Object.entries(state).filter(([key]) => key !== name))
    const requireFree = (fileSystem, path) => {
      if (listFiles(fileSystem, path)?.length > 0)
        throw new Violation('a name can be used again', `${path} holds files`)
    }
    switch (kind) {
      case 'save':
        return this.#statement(
          `save ${name} ${id}`,
          [name],
          (warehouse, fileSystem) => {
            if (!warehouse.find(idOf(name))) requireFree(fileSystem, folder)
            // The files are named by the warehouse's id, and hold this statement's.
            warehouse.saveWith(idOf(name), tableOf(id), (writeId) =>
              writeFiles(fileSystem, folder, id, { files: filesOf(writeId), replace: [''], marksSuccess: true }),
            )
            return true
          },
          (state) => ({ ...state, [name]: [id, id, id] }),
        )
      case 'insert':
        return this.#statement(
          `insert ${name} ${id}`,
          [name],
          (warehouse, fileSystem) =>
            Boolean(warehouse.find(idOf(name))) &&
            writeFiles(fileSystem, folder, id, { files: filesOf(id), marksSuccess: true }),
          (state) => state[name] && { ...state, [name]: [state[name][0], ...[...state[name].slice(1), id, id].sort()] },
        )
      case 'rename':
        return this.#statement(
          `rename ${name} ${other}`,
          [name, other],
          (warehouse, fileSystem) => {
            if (!warehouse.find(idOf(name)) || warehouse.find(idOf(other))) return false
            requireFree(fileSystem, `${ROOT}/${other}`)
            warehouse.rename(idOf(name), idOf(other))
            return true
          },
          (state) => (state[name] && !state[other] ? { ...without(state), [other]: state[name] } : undefined),
        )
      default:
        return this.#statement(
          `drop ${name}`,
          [name],
          (warehouse) => Boolean(warehouse.find(idOf(name))) && (warehouse.drop(idOf(name)), true),
          (state) => state[name] && without(state),
        )
    }
  }

  read(name) {
    return {
      label: `read ${name}`,
      perform: (process) => {
        const [warehouse, fileSystem] = this.#open(process)
        for (let table; (table = warehouse.find(idOf(name)));) {
          const files = warehouse.readAs(
            idOf(name),
            table,
            () => listFiles(fileSystem, `${ROOT}/${name}`) ?? 'no folder',
          )
          if (files === 'no folder') throw Object.assign(new Error('no folder'), { code: 'ENOENT' })
          if (files) return [table.comment, ...files.map((file) => contentOf(fileSystem, file)).sort()]
        }
        return []
      },
      agrees(state) {
        return String(state[name] ?? []) === String(this.result)
      },
    }
  }

  list() {
    return {
      label: 'list',
      perform: (process) => this.#open(process)[0].tableNames('default'),
      agrees(state) {
        return String(Object.keys(state).sort()) === String(this.result)
      },
    }
  }
}

export function catalogHistory(world, { protocol = current, statements = STATEMENTS, faults }) {
  const { random } = world
  // A catalog's locks have no lease, so a killed process's are cleared only on its own machine.
  world.isOneMachine = true
  const catalog = new Catalog(world, protocol)
  for (const name of NAMES.slice(0, 1 + random.below(2))) world.runAlone(catalog.statement('save', name))

  world.faults = faults ?? Object.fromEntries(Object.entries(FAULTS).filter(() => random.chance(0.5)))
  for (let writers = 2 + random.below(2); writers > 0; writers--)
    world.spawn(Array.from({ length: 1 + random.below(2) }, () => catalog.statement(random.pick(statements))))
  const looks = Array.from({ length: 3 }, () =>
    random.chance(0.3) ? catalog.list() : catalog.read(random.pick(NAMES)),
  )
  world.spawn(looks, { isReadOnly: protocol === current && random.chance(0.5) })
  world.run()

  const observations = looks.filter(({ result }) => result)
  world.time += 3_600_000
  const aftermath = [catalog.list(), ...NAMES.map((name) => catalog.read(name)), catalog.statement('save')]
  for (const operation of aftermath) world.runAlone(operation)
  for (const operation of world.history) {
    const { label, error, metFault, apply } = operation
    if (error instanceof Violation || error instanceof TypeError) throw error
    const isExcused = metFault || (!apply && error?.code === 'ENOENT' && !aftermath.includes(operation))
    if (error && !isExcused) throw new Violation('no needless failure', `${label}: ${error.message}`)
  }
  const changes = world.history.filter(({ apply, end }) => apply && end !== undefined)
  for (const change of changes) change.isOptional = change.result === undefined
  checkHistory({}, changes, observations, aftermath.slice(0, -1))
}
