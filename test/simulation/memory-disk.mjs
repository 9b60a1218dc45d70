// A POSIX disk in memory, behind the host's `Files`. Each system call is one step of the simulation.
import { failure } from './scheduler.mjs'

const CHANGES = { changes: true }
const split = (path) => path.split('/').filter(Boolean)

export class MemoryDisk {
  #inodes = 0

  constructor(world) {
    this.world = world
    this.root = this.#node({ entries: new Map() })
  }

  #node(content) {
    return { ...content, inode: ++this.#inodes, modified: this.world.time }
  }

  #find(parts) {
    return parts.reduce((node, name) => node?.entries?.get(name), this.root)
  }

  #existing(path) {
    const node = this.#find(split(path))
    if (!node) throw failure('ENOENT', path)
    return node
  }

  #place(path) {
    const parts = split(path)
    const parent = this.#find(parts.slice(0, -1))
    if (!parent?.entries) throw failure(parent ? 'ENOTDIR' : 'ENOENT', path)
    return [parent.entries, parts.at(-1)]
  }

  #info(node) {
    if (!node) return undefined
    const { inode, modified, bytes, entries } = node
    const kind = entries ? 'folder' : 'file'
    return {
      kind,
      size: bytes?.length ?? 0,
      modifiedMs: modified,
      changedMs: inode,
      inode,
      ownerId: process.getuid?.(),
    }
  }

  #write(path, data, append, exclusive) {
    const [entries, name] = this.#place(path)
    if (exclusive && entries.has(name)) throw failure('EEXIST', path)
    if (!entries.has(name)) entries.set(name, this.#node({ bytes: Buffer.alloc(0) }))
    const node = entries.get(name)
    node.bytes = Buffer.concat([append ? node.bytes : Buffer.alloc(0), Buffer.from(data)])
    node.modified = this.world.time
  }

  #rename(from, to) {
    const [node, [source, oldName], [target, newName]] = [this.#existing(from), this.#place(from), this.#place(to)]
    const old = target.get(newName)
    if (old?.entries && !node.entries) throw failure('EISDIR', to)
    if (old && !old.entries && node.entries) throw failure('ENOTDIR', to)
    if (old?.entries?.size > 0) throw failure('ENOTEMPTY', to)
    source.delete(oldName)
    target.set(newName, node)
  }

  #makeFolder(path) {
    let node = this.root
    for (const name of split(path)) {
      if (!node.entries.has(name)) node.entries.set(name, this.#node({ entries: new Map() }))
      node = node.entries.get(name)
      if (!node.entries) throw failure('EEXIST', path)
    }
  }

  #removeEmpty(path) {
    if (this.#existing(path).entries?.size !== 0) throw failure('ENOTEMPTY', path)
    const [entries, name] = this.#place(path)
    entries.delete(name)
  }

  /** Gives the names inside, if `path` is a folder that must be emptied first. */
  #unlink(path) {
    const node = this.#find(split(path))
    if (node?.entries?.size > 0) return [...node.entries.keys()]
    if (node) this.#place(path)[0].delete(split(path).at(-1))
    return undefined
  }

  /** Every file below `path`, hidden ones too, as another program finds them: `[path, text]`. */
  allFiles(path) {
    const node = this.#find(split(path))
    if (!node?.entries) return node ? [[path, node.bytes.toString()]] : []
    return [...node.entries.keys()].flatMap((name) => this.allFiles(`${path}/${name}`))
  }

  filesFor(process) {
    const call = (name, path, action, options) =>
      process.call(this.world.trace ? `${name} ${path}` : name, action, options)
    const files = {
      read: (path) => call('read', path, () => this.#existing(path).bytes),
      write: (path, data, options) => {
        call('create', path, () => this.#write(path, '', false, options?.exclusive), CHANGES)
        if (data.length > 0) files.append(path, data)
      },
      append: (path, data) => call('append', path, () => this.#write(path, data, true), CHANGES),
      open: (path) => {
        const node = call('open', path, () => this.#existing(path))
        return {
          read: (target, position) =>
            process.remembered(() => node.bytes).copy(target, 0, Math.min(position, node.bytes.length)),
          info: () => process.remembered(() => this.#info(node)),
          close() {},
        }
      },
      exists: (path) => call('exists', path, () => this.#find(split(path)) !== undefined, { canFail: false }),
      info: (path) => call('stat', path, () => this.#info(this.#find(split(path)))),
      realPath: (path) => path,
      canChange: () => !process.isReadOnly,
      list: (path) => [...call('list', path, () => [...(this.#existing(path).entries?.keys() ?? [])])],
      makeFolder: (path) => call('mkdir', path, () => this.#makeFolder(path), CHANGES),
      rename: (from, to) => call('rename', `${from} ${to}`, () => this.#rename(from, to), CHANGES),
      link: (from, to) =>
        call(
          'link',
          to,
          () => {
            const [entries, name] = this.#place(to)
            if (entries.has(name)) throw failure('EEXIST', to)
            entries.set(name, this.#existing(from))
          },
          CHANGES,
        ),
      remove: (path) => {
        for (let names; (names = call('unlink', path, () => this.#unlink(path), CHANGES));)
          for (const name of names) files.remove(`${path}/${name}`)
      },
      removeEmptyFolder: (path) => call('rmdir', path, () => this.#removeEmpty(path), CHANGES),
    }
    return files
  }
}
