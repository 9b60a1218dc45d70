import * as conversions from './csv-functions'

export const CSV_FUNCTIONS = [conversions]
