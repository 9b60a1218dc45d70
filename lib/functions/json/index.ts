import * as conversions from './json-conversions'
import * as lookup from './json-lookup'

export const JSON_FUNCTIONS = [conversions, lookup]
