/**
 * `flintframe/python`: what ported code calls where Python and JavaScript differ. Every member is a function or a
 * class, so a worker finds its own copy and a closure that uses one ships as any other does.
 */
export { and, attr, bool, field, get, isinstance, len, or, put, remove, slice } from './access'
export { type } from './classes'
export { Counter, defaultdict, dict, iterate, list, set } from './containers'
export { dateOf, strftime, strptime } from './dates'
export * from './errors'
export { glob, joinPath, linesOf, mkdtemp, open, sleep } from './files'
export { format, formatBraces, percent } from './format'
export { dumps, loads } from './json'
export { asDict, invoke } from './methods'
export { divide, exactDecimal, float, floorDivide, int, modulo, round, roundNumber } from './numbers'
export * from './operators'
export { Random, random } from './random'
export { regex } from './regex'
export * from './sequences'
export * from './strings'
export { display, doubles, print, repr, str, structs } from './text'
export type { Callable, Value } from './value'
