import * as bitmaps from './bitmaps'
import * as bitwise from './bitwise'

export const BIT = [bitwise, bitmaps]
