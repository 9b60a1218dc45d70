/** The SQL parser, loaded when the first piece of text needs it. */
export function parser(): typeof import('./parser/index') {
  return require('./parser/index') as typeof import('./parser/index')
}
