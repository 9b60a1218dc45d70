import * as counterDiff from './counter-diff'
import * as offsets from './offsets'
import * as ranking from './ranking'

export const WINDOW = [ranking, offsets, counterDiff]
