import { bucket, days, hours, months, years } from './generated/index'

/** The transforms that `df.writeTo(…).partitionedBy` takes. A local session has `bucket` only. */
export const partitioning = { bucket, days, hours, months, years }
