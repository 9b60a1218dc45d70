import * as arithmetic from './arithmetic'
import * as comparison from './comparison'
import * as lenientArithmetic from './lenient-arithmetic'
import * as likeLists from './like-lists'
import * as logic from './logic'
import * as plumbing from './plumbing'
import * as unnest from './unnest'

export const OPERATORS = [arithmetic, lenientArithmetic, comparison, likeLists, logic, plumbing, unnest]
