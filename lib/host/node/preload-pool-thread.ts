import { preloadImportsOf } from './code-cache'

preloadImportsOf('host/node/pool-thread.js')
