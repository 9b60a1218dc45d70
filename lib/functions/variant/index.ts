import * as access from './variant-access'
import * as edits from './variant-edits'
import * as schemas from './variant-schemas'

export const VARIANT_FUNCTIONS = [access, edits, schemas]
