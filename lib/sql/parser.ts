/** The SQL parser, loaded when the first piece of text needs it. */
export function parser(): typeof import('../planner/parser/index') {
  return require('../planner/parser/index') as typeof import('../planner/parser/index')
}
