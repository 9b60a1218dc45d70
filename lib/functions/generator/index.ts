import * as explode from './explode'
import * as stack from './stack'

export const GENERATOR = [explode, stack]
