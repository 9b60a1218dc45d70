import * as url from './url'

export const URL_FUNCTIONS = [url]
