import * as bitwise from './bitwise'

export const BIT = [bitwise]
