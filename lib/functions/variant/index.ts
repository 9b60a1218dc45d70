import * as access from './access'
import * as edits from './edits'
import * as schemas from './schemas'

export const VARIANT_FUNCTIONS = [access, edits, schemas]
