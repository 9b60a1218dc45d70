// The entry point for `import`. fast-check declares its classes once for each module system, and TypeScript will not mix
// the two, although the objects work together. So these are the same functions, typed with the importer's classes.
import type { Arbitrary, IProperty } from 'fast-check'
import type * as required from 'fast-check' with { 'resolution-mode': 'require' }
import * as testing from './index.js'

export * from './index.js'

type Imported<Result> =
  Result extends required.IProperty<infer Values>
    ? IProperty<Values>
    : Result extends required.Arbitrary<infer Value>
      ? Arbitrary<Value>
      : never

function retyped<Args extends unknown[], Result>(make: (...args: Args) => Result): (...args: Args) => Imported<Result> {
  return make as unknown as (...args: Args) => Imported<Result>
}

/** Column types. */
export const dataTypes = retyped(testing.dataTypes)
/** Schemas with the columns `c0`, `c1` and so on. */
export const schemas = retyped(testing.schemas)
/** Values of a type, leaning toward repeats and edges. */
export const values = retyped(testing.values)
/** Arrays of rows that fit a schema. */
export const rows = retyped(testing.rows)
/** A schema with its rows. */
export const tables = retyped(testing.tables)
/** Frames of a session. */
export const dataFrames = retyped(testing.dataFrames)
/** Ways to partition a frame. */
export const partitionings = retyped(testing.partitionings)
/** The property that a pipeline gives the same rows however its input is partitioned. */
export const partitionInvariance = retyped(testing.partitionInvariance)
/** The property that two sessions give the same result. */
export const sessionsAgree = retyped(testing.sessionsAgree)
