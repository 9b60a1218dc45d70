import * as matching from './matching'
import * as splitting from './splitting'

export const REGEX = [matching, splitting]
