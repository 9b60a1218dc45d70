// Interleaves synchronous code at its storage calls. A process is stopped by an exception, and resumed by running its
// operation again from the start, with each call that it has made answered from a log.

const SUSPENDED = new Error('suspended')
/** Waits are stretched, so that a lease runs out in a few polls. */
const PAUSE_FACTOR = 40
const MAX_STEPS = 60_000

/** Mulberry32, with helpers. */
export function randomOf(seed) {
  let state = Math.imul(seed, 0x9e3779b1)
  function next() {
    state = (state + 0x6d2b79f5) | 0
    let mixed = Math.imul(state ^ (state >>> 15), 1 | state)
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32
  }
  const below = (bound) => Math.floor(next() * bound)
  return { next, below, pick: (items) => items[below(items.length)], chance: (share) => next() < share }
}

export function failure(code, what) {
  return Object.assign(new Error(`${code}: ${what}`), { code })
}

class Process {
  operations = []
  log = []
  cursor = 0
  budget = 0
  wakes = 0
  isDead = false
  isSuspended = false

  constructor(world, pid, isReadOnly) {
    Object.assign(this, { world, pid, isReadOnly })
    const { random } = world
    this.actor = {
      tag: `abc-${pid}-0`,
      stateOf: (name) => this.remembered(() => world.stateOf(Number(name.split('-')[1]))),
      now: () => this.remembered(() => world.time + (world.isOneMachine ? 0 : 90_000 * (pid % 3) - 90_000)),
      random: () => this.remembered(random.next),
      newId: () => this.remembered(() => world.newId()),
      pause: (milliseconds) => {
        this.remembered(() => {
          this.wakes = world.time + milliseconds * PAUSE_FACTOR
          this.budget = 0
        })
        this.call('pause', () => {}, { canFail: false })
      },
      warn() {},
    }
  }

  /** For what is no storage call, but must come out the same when the operation is run again. */
  remembered(compute) {
    if (this.isSuspended) throw SUSPENDED
    if (this.cursor === this.log.length) this.log.push({ value: compute() })
    return this.log[this.cursor++].value
  }

  /** One storage call. Other processes may run before it, this one may die before it, and it may fail. */
  call(label, action, { changes = false, canFail = true } = {}) {
    if (this.isSuspended) throw SUSPENDED
    if (this.cursor === this.log.length) this.log.push(this.#perform(label, action, changes, canFail))
    const { value, error } = this.log[this.cursor++]
    if (error) throw error
    return value
  }

  #perform(label, action, changes, canFail) {
    const { world } = this
    const fault = this.budget-- > 0 ? world.faultAt(this, changes) : 'switch'
    if (fault === 'crash') this.isDead = true
    if (fault === 'stall') this.wakes = world.time + world.random.pick([40_000, 400_000])
    if (fault === 'switch' || fault === 'crash' || fault === 'stall') {
      if (fault !== 'switch') world.trace?.push(`${this.pid} ${fault}`)
      this.isSuspended = true
      throw SUSPENDED
    }
    if (++world.steps > MAX_STEPS) throw new Error('the history does not end')
    world.time++
    let outcome
    try {
      if (changes && this.isReadOnly) throw failure('EROFS', label)
      if (fault === 'refused' && canFail) throw failure('EIO', label)
      outcome = { value: action() }
      // The call took effect, and its answer was lost.
      if (fault === 'unanswered' && canFail) throw failure('EIO', label)
    } catch (error) {
      outcome = { error }
    }
    world.trace?.push(`${this.pid} ${label} ${outcome.error?.code ?? ''}`)
    return outcome
  }

  run(budget) {
    const [operation] = this.operations
    Object.assign(this, { budget, cursor: 0, isSuspended: false })
    operation.start ??= this.world.steps
    let outcome
    try {
      outcome = { result: operation.perform(this) }
    } catch (error) {
      outcome = { error }
    }
    if (this.isSuspended && !this.isDead) return
    Object.assign(operation, this.isDead ? { crashed: true } : outcome, { end: ++this.world.steps })
    this.world.trace?.push(
      `${this.pid} ends ${operation.label}: ${operation.error?.message ?? JSON.stringify(operation.result)}`,
    )
    this.log = []
    this.operations = this.isDead ? [] : this.operations.slice(1)
  }
}

export class World {
  time = 1_000_000
  steps = 0
  processes = []
  /** Every operation that has been given to a process. */
  history = []
  /** The chance of each kind of fault at a call. */
  faults = {}
  faultsMet = {}
  #ids = 0

  constructor(seed, { trace = false } = {}) {
    this.random = randomOf(seed)
    this.isOneMachine = this.random.chance(0.5)
    if (trace) this.trace = []
  }

  newId() {
    return `${this.random
      .below(2 ** 32)
      .toString(16)
      .padStart(8, '0')}-0000-4000-8000-${String(++this.#ids).padStart(12, '0')}`
  }

  stateOf(pid) {
    if (!this.isOneMachine) return 'unknown'
    return this.processes[pid - 1]?.isDead === false ? 'alive' : 'dead'
  }

  faultAt(process, changes) {
    for (const kind in this.faults) {
      if (!this.random.chance(this.faults[kind] * (changes ? 2 : 0.5))) continue
      this.faultsMet[kind] = (this.faultsMet[kind] ?? 0) + 1
      process.operations[0].metFault = true
      return kind
    }
    return undefined
  }

  /** An operation is `{ label, perform(process) }`, and gains `start`, `end`, and `result`, `error` or `crashed`. */
  spawn(operations, { isReadOnly = false } = {}) {
    const process = new Process(this, this.processes.length + 1, isReadOnly)
    process.operations = [...operations]
    this.processes.push(process)
    this.history.push(...operations)
  }

  /** Runs until every process has ended. Bursts are short and long, so that both races and whole overtakings happen. */
  run() {
    const longest = this.random.pick([4, 12, 40, 120])
    for (;;) {
      const busy = this.processes.filter(({ operations }) => operations.length > 0)
      if (busy.length === 0) break
      this.time = Math.max(this.time, Math.min(...busy.map(({ wakes }) => wakes)))
      const awake = busy.filter(({ wakes }) => wakes <= this.time)
      const burst = 1 + this.random.below(this.random.chance(0.3) ? longest : 4 * longest)
      this.random.pick(awake).run(busy.length === 1 ? Infinity : burst)
    }
    for (const process of this.processes) process.isDead = true
  }

  /** One operation by itself, with no faults. */
  runAlone(operation, options) {
    const { faults } = this
    this.faults = {}
    this.spawn([operation], options)
    this.run()
    this.faults = faults
    return operation
  }
}
