import { errorCode } from '../error-code'
import { lazy } from '../lazy'
import type { System } from '../system'

const os = lazy<typeof import('node:os')>(() => require('node:os'))
const childProcess = lazy<typeof import('node:child_process')>(() => require('node:child_process'))

const exitListeners = new Set<() => void>()

function runExitListeners(): void {
  for (const listener of exitListeners) listener()
}

/** The getters follow a program or a test that replaces what they give. */
export const system: System = {
  get env() {
    return process.env
  },
  get argv() {
    return process.argv
  },
  get stdout() {
    return process.stdout
  },
  get stderr() {
    return process.stderr
  },
  get userId() {
    return process.getuid?.()
  },
  process,
  isWindows: process.platform === 'win32',
  processId: process.pid,
  userName: () => os().userInfo().username,
  hostName: () => os().hostname(),
  cores: () => os().availableParallelism(),
  memoryBytes: () => Math.min(os().totalmem(), process.constrainedMemory?.() || Infinity),
  workingFolder: () => process.cwd(),
  temporaryFolder: () => os().tmpdir(),
  uptimeMs: () => process.uptime() * 1000,
  exit: (code) => process.exit(code),

  isAlive(processId) {
    try {
      return process.kill(processId, 0)
    } catch (error) {
      return errorCode(error) !== 'ESRCH'
    }
  },

  // One listener stands for all, as Node warns of a leak at the eleventh.
  onExit(listener) {
    if (exitListeners.size === 0) process.on('exit', runExitListeners)
    exitListeners.add(listener)
    return () => {
      if (exitListeners.delete(listener) && exitListeners.size === 0) process.off('exit', runExitListeners)
    }
  },

  run([program, ...args], input, env) {
    const stdio = ['pipe', 'pipe', 'inherit'] as const
    const run = childProcess().spawnSync(program, args, { input, env, maxBuffer: Infinity, stdio: [...stdio] })
    // A command such as `head` may end without reading all its input.
    if (run.error && errorCode(run.error) !== 'EPIPE') throw run.error
    return { stdout: run.stdout, status: run.status ?? run.signal! }
  },
}
