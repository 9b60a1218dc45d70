import * as clock from './clock'
import * as dateMath from './date-math'
import * as epoch from './epoch'
import * as extract from './extract'
import * as fields from './fields'
import * as make from './make'
import * as operators from './operators'
import * as text from './text'
import * as timeOfDay from './time-of-day'
import * as timeWindows from './time-windows'
import * as truncation from './truncation'

export const DATETIME = [
  clock,
  dateMath,
  epoch,
  extract,
  fields,
  make,
  operators,
  text,
  timeOfDay,
  timeWindows,
  truncation,
]
