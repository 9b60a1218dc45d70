import * as clock from './clock'
import * as dateMath from './date-math'
import * as fields from './datetime-fields'
import * as operators from './datetime-operators'
import * as text from './datetime-text'
import * as epoch from './epoch'
import * as extract from './extract'
import * as make from './make-datetime'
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
