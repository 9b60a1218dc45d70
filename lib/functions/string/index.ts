import * as basic from './basic'
import * as concat from './concat'
import * as editing from './editing'
import * as like from './like'
import * as search from './search'
import * as trimAndPad from './trim-and-pad'

export const STRING_FUNCTIONS = [basic, concat, trimAndPad, search, editing, like]
