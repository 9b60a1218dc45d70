// Every thread starts at this file, so it is all that a bundle must be able to run apart from the program.
import { workerData } from 'node:worker_threads'
import { lazy } from '../lazy'

const coordinator = lazy<typeof import('./pool-coordinator')>(() => require('./pool-coordinator'))
const poolThread = lazy<typeof import('./pool-thread')>(() => require('./pool-thread'))
const service = lazy<typeof import('./service-thread')>(() => require('./service-thread'))

/** A thread of the pool has none, as its `workerData` is tinypool's. */
export type ThreadRole = 'coordinator' | 'service-watcher' | 'service'

const role: ThreadRole | undefined = workerData.role

if (role === 'coordinator') void coordinator().coordinate(workerData.link)
if (role === 'service-watcher') service().watch(workerData.link)
if (role === 'service') service().serve(workerData.setup, workerData.bell)

export const runLane = role === undefined ? poolThread().runLane : undefined
