/**
 * `flintframe/python`: what ported code calls where Python and JavaScript differ. Every member is a function or a
 * class, so a worker finds its own copy and a closure that uses one ships as any other does.
 */
export {
  and,
  attr,
  bool,
  field,
  get,
  getattr,
  hasattr,
  isinstance,
  len,
  notNone,
  or,
  put,
  putSlice,
  remove,
  slice,
} from './access'
export { ArgumentParser } from './argparse'
export * from './calling'
export { builtin } from './builtin-types'
export { type } from './classes'
export { Counter, defaultdict, dict, iterate, list, set, unpack, vars } from './containers'
export { combine, dateOf, daysInMonth, strftime, strptime } from './dates'
export * from './errors'
export { environ, glob, joinPath, linesOf, mkdtemp, open, sleep } from './files'
export { format, formatBraces, percent } from './format'
export * from './iterators'
export { dumps, loads } from './json'
export { Formatter, StreamHandler, basicConfig, getLogger } from './logging'
export { asDict, copy, deepcopy, invoke } from './methods'
export {
  divide,
  exactDecimal,
  factorial,
  float,
  floorDivide,
  inDomain,
  int,
  isclose,
  modulo,
  quantize,
  round,
  roundNumber,
} from './numbers'
export * from './operators'
export * from './paths'
export * from './records'
export { Random, random } from './random'
export { escapeRegex, regex } from './regex'
export * from './sequences'
export * from './strings'
export { display, doubles, print, repr, str, structs, typed } from './text'
export type { Callable, Value } from './value'
