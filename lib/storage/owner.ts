/** What a process leaves on a disk is named after it, so that others can tell when it has been killed. */
import { hostname } from 'node:os'

function hostTag(): string {
  return [...Buffer.from(hostname())].reduce((hash, byte) => (hash * 31 + byte) >>> 0, 0).toString(16)
}

/** `<host>-<pid>` */
export function ownerTag(): string {
  return `${hostTag()}-${process.pid}`
}

/** Nothing is known of another host's processes, so they count as alive. */
export function isGone(owner: string): boolean {
  const [host, pid] = owner.split('-')
  if (host !== hostTag()) return false
  try {
    process.kill(Number(pid), 0)
    return false
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH'
  }
}

export function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds)
}
