import * as counting from './counting'
import * as elementary from './elementary'
import * as radix from './radix'
import * as rounding from './rounding'
import * as vectors from './vector-math'

export const MATH = [elementary, rounding, radix, counting, vectors]
