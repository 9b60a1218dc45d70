/** The SQL parser, loaded when the first piece of text needs it. */
export function parser(): typeof import('./parser/sql-parser') {
  return require('./parser/sql-parser') as typeof import('./parser/sql-parser')
}
