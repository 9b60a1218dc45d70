import { lazy } from './host/lazy'

/**
 * The modules whose functions one thread names for another to run, with `codeOf`: tasks, their sinks, and the services
 * behind blocking calls. Every thread finds them here, so this file stands above the layers, as an entry point does.
 */
export const THREAD_MODULES = {
  'error-transport': lazy<typeof import('./threads/error-transport')>(() => require('./threads/error-transport')),
  'pool-worker': lazy<typeof import('./scheduler/pool/pool-worker')>(() => require('./scheduler/pool/pool-worker')),
  'rdd-tasks': lazy<typeof import('./rdd/engine/rdd-tasks')>(() => require('./rdd/engine/rdd-tasks')),
  'user-task': lazy<typeof import('./scheduler/closure/user-task')>(() => require('./scheduler/closure/user-task')),
}
