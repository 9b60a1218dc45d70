import * as conversions from './conversions'
import * as lookup from './lookup'

export const JSON_FUNCTIONS = [conversions, lookup]
