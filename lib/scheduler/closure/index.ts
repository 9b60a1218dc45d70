// Users' functions and values on other threads. Packing and unpacking load when a stage first goes to the pool.
export { decodeElements } from './element-decoder'
export { ElementEncoder, encodeElements } from './element-encoder'
export { SHIP, type Shipment, type Shippable, unwatched } from './packed'
export { ORIGINALS, SharedObjectLog, type SharedObjects } from './shared'
export { MERGE_UPDATE, runUserStage, type UserStageOutcome } from './user-stage'
export { type RunningTask, runningTask } from './user-task'
