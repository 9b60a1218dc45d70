import * as aes from './aes'
import * as assertions from './assertions'
import * as random from './random'
import * as session from './session'
import * as tableChecks from './table-checks'
import * as task from './task'

export const MISC = [task, random, assertions, session, aes, tableChecks]
