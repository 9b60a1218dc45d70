// A platform with no threads, files or inspector. The test lends it what is not worth writing twice.
/* global lent */
const lacking = (part, members = {}) =>
  new Proxy(members, {
    get: (_, name) =>
      name in members
        ? members[name]
        : () => {
            throw new Error(`This platform has no ${part}.${String(name)}`)
          },
  })

exports.host = {
  ...lent,
  compression: lacking('compression'),
  files: lacking('files'),
  inspector: lacking('inspector', { scriptUrls: () => new Map() }),
  modules: lacking('modules'),
  wasm: lacking('wasm'),
  heap: lacking('heap', { limitBytes: () => 2 ** 30, maySetGrowth: () => false }),
  interrupts: lacking('interrupts', { interruptibly: (action) => action(), onNext: () => () => {} }),
  system: lacking('system', {
    env: {},
    stderr: { write: () => true },
    isWindows: false,
    processId: 1,
    cores: () => 1,
    memoryBytes: () => 2 ** 30,
    hostName: () => 'page',
    workingFolder: () => '/',
    temporaryFolder: () => '/tmp',
    uptimeMs: () => performance.now(),
    onExit: () => () => {},
  }),
  threads: lacking('threads', {
    hasPool: false,
    isMain: true,
    id: 0,
    sharedBuffer: (bytes) => new ArrayBuffer(bytes),
    breathe: () => Promise.resolve(),
  }),
}
