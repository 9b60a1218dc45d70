import * as counts from './counts'
import * as reductions from './reductions'
import * as statistics from './statistics'
import * as sums from './sums'

export const AGGREGATE = [counts, sums, reductions, statistics]
