import { lazy } from '../host/index'

/** The SQL parser, loaded when the first piece of text needs it. */
export const parser = lazy<typeof import('./parser/sql-parser')>(() => require('./parser/sql-parser'))
