import * as arithmetic from './arithmetic'
import * as comparison from './comparison'
import * as lenientArithmetic from './lenient-arithmetic'
import * as logic from './logic'
import * as plumbing from './plumbing'

export const OPERATORS = [arithmetic, lenientArithmetic, comparison, logic, plumbing]
