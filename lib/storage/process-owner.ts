/** What a process leaves in a store is named after it, so that others can tell a dead owner from a slow one. */
import { warnOnce } from '../data/errors/warnings'
import { Bytes, host } from '../host/index'

export type OwnerState = 'alive' | 'dead' | 'unknown'

/** All that the protocols take from their process. A simulation supplies its own. */
export interface Actor {
  /** `<host>-<pid>-<thread>` */
  readonly tag: string
  /** Takes a name that starts with a tag. */
  stateOf(name: string): OwnerState
  now(): number
  pause(milliseconds: number): void
  random(): number
  newId(): string
  warn(message: string): void
}

function hashOf(text: string): string {
  return Bytes.from(text)
    .reduce((hash, byte) => (Math.imul(hash, 31) + byte) >>> 0, 0)
    .toString(16)
}

function orUndefined<T>(read: () => T): T | undefined {
  try {
    return read()
  } catch {
    return undefined
  }
}

/** Containers may share a host's name without seeing its processes. */
function machineTag(): string {
  const namespace = orUndefined(() => host.files.info('/proc/self/ns/pid')?.inode)
  return hashOf(`${host.system.hostName()} ${namespace}`).padStart(8, '0')
}

/** Tells a process from a later one with its pid. `undefined` where the system does not say; `''` for one that has ended. */
function birthTag(pid: number): string | undefined {
  return orUndefined(() => {
    const line = host.files.read(`/proc/${pid}/stat`).toString()
    // The fields after the program's name: the 1st is the state, the 20th the time of the start.
    const fields = line.slice(line.lastIndexOf(')') + 2).split(' ')
    if (/[ZX]/.test(fields[0])) return ''
    return hashOf(`${host.files.read('/proc/sys/kernel/random/boot_id').toString()} ${fields[19]}`)
  })
}

function stateOf(name: string, machine: string): OwnerState {
  const [hostPart, pid] = name.split('-')
  // Names of the first format hold only a hash of the host's name.
  const isFirstFormat = hostPart === hashOf(host.system.hostName())
  if (!isFirstFormat && !hostPart.startsWith(machine)) return 'unknown'
  if (!host.system.isAlive(Number(pid))) return 'dead'
  const birth = birthTag(Number(pid))
  if (birth === '') return 'dead'
  if (birth === undefined || isFirstFormat || hostPart === machine) return 'unknown'
  return hostPart === machine + birth ? 'alive' : 'dead'
}

let actor: Actor | undefined

export function thisThread(): Actor {
  if (actor) return actor
  const { processId } = host.system
  const machine = machineTag()
  return (actor = {
    tag: `${machine}${birthTag(processId) ?? ''}-${processId}-${host.threads.id}`,
    stateOf: (name) => stateOf(name, machine),
    now: () => Date.now(),
    pause: (milliseconds) => host.threads.sleep(milliseconds),
    // Tests and seeded programs replace `Math.random`.
    random: () => host.crypto.randomBytes(4).readUInt32LE() / 2 ** 32,
    newId: () => host.crypto.randomUuid(),
    warn: warnOnce,
  })
}
