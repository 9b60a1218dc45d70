import * as hll from './hll'
import { KLL } from './kll'
import * as theta from './theta'
import * as topK from './top-k'
import { TUPLE } from './tuple'

export const SKETCH = [hll, theta, ...TUPLE, ...KLL, topK]
