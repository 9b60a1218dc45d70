import * as conversions from './conversions'
import * as xpath from './xpath'

export const XML_FUNCTIONS = [conversions, xpath]
