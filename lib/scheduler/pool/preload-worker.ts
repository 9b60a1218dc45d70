import { preloadImportsOf } from '../../code-cache'

preloadImportsOf('scheduler/pool/worker.js')
