import * as conversions from './conversions'

export const CSV_FUNCTIONS = [conversions]
