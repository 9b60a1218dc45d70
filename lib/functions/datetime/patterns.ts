/** Java's datetime patterns, compiled once into steps that work on plain numbers. */
export { compileFormatter } from './pattern-format'
export { compileParser } from './pattern-parse'
export type { TemporalKind } from './pattern-syntax'
