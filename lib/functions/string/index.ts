import * as basic from './basic'
import * as collation from './collation'
import * as concat from './concat'
import * as editing from './editing'
import * as encoding from './encoding'
import * as formatting from './formatting'
import * as like from './like'
import * as randomText from './random-text'
import * as search from './search'
import * as sentences from './sentences'
import * as similarity from './similarity'
import * as trimAndPad from './trim-and-pad'

export const STRING_FUNCTIONS = [
  basic,
  concat,
  trimAndPad,
  search,
  editing,
  like,
  formatting,
  encoding,
  similarity,
  sentences,
  randomText,
  collation,
]
