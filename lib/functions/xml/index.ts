import * as conversions from './xml-conversions'
import * as xpath from './xpath'

export const XML_FUNCTIONS = [conversions, xpath]
