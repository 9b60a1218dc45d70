import * as basic from './basic-strings'
import * as binaryText from './binary-text'
import * as collation from './collation'
import * as concat from './concat'
import * as encoding from './encoding'
import * as formatting from './formatting'
import * as like from './like'
import * as randomText from './random-text'
import * as sentences from './sentences'
import * as similarity from './similarity'
import * as editing from './string-editing'
import * as search from './string-search'
import * as trimAndPad from './trim-and-pad'
import * as utf8 from './utf8'

export const STRING_FUNCTIONS = [
  basic,
  concat,
  trimAndPad,
  search,
  editing,
  like,
  formatting,
  encoding,
  binaryText,
  utf8,
  similarity,
  sentences,
  randomText,
  collation,
]
