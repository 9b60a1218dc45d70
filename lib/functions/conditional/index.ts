import * as conditional from './conditional'

export const CONDITIONAL = [conditional]
