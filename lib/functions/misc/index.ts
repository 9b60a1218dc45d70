import * as aes from './aes'
import * as assertions from './assertions'
import * as random from './random-functions'
import * as session from './session-functions'
import * as tableChecks from './table-checks'
import * as task from './task-functions'

export const MISC = [task, random, assertions, session, aes, tableChecks]
