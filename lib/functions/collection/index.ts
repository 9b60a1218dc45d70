import * as arrayEdits from './array-edits'
import * as arrayLambdas from './array-lambdas'
import * as arrayOrder from './array-order'
import * as arraySets from './array-sets'
import * as lookup from './collection-lookup'
import * as constructors from './constructors'
import * as access from './element-access'
import * as mapLambdas from './map-lambdas'
import * as maps from './maps'
import * as replicateRows from './replicate-rows'
import * as sequence from './sequence'

export const COLLECTION = [
  constructors,
  access,
  lookup,
  arrayEdits,
  arrayOrder,
  arraySets,
  sequence,
  maps,
  arrayLambdas,
  mapLambdas,
  replicateRows,
]
