import * as matching from './regex-matching'
import * as splitting from './regex-splitting'

export const REGEX = [matching, splitting]
