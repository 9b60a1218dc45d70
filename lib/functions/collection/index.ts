import * as access from './access'
import * as constructors from './constructors'
import * as replicateRows from './replicate-rows'

export const COLLECTION = [constructors, access, replicateRows]
