import * as basic from './basic'
import * as concat from './concat'
import * as like from './like'

export const STRING_FUNCTIONS = [basic, concat, like]
