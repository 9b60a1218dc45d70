import * as task from './task'

export const MISC = [task]
