import type { Long } from './long'

/**
 * One value as the engine holds it. Only its type tells how to read it:
 *
 * | type                                | value                                              |
 * | ----------------------------------- | -------------------------------------------------- |
 * | byte, short, int, float, double     | `number` (a float is already rounded to 32 bits)   |
 * | long                                | `Long`                                             |
 * | decimal                             | the unscaled `Long`: 1.50 in decimal(3,2) is 150   |
 * | date                                | days since 1970-01-01                              |
 * | timestamp, timestamp_ntz            | microseconds since 1970-01-01, a `Long`            |
 * | nano_timestamp                      | nanoseconds since 1970-01-01, a `Long` of 74 bits  |
 * | time                                | nanoseconds since midnight                         |
 * | year-month and day-time intervals   | months; microseconds, a `Long`                     |
 * | calendar interval                   | `CalendarIntervalValue`                            |
 * | string, binary                      | `string`, `Uint8Array`                             |
 * | array, struct                       | an array of values                                 |
 * | map, variant                        | `MapValue`, `VariantValue`                         |
 *
 * Values are never changed once made, and all of them survive a structured clone.
 */
export type Value = null | boolean | number | bigint | string | Uint8Array | readonly Value[]

export type MapValue = readonly [keys: readonly Value[], values: readonly Value[]]
export type CalendarIntervalValue = readonly [months: number, days: number, microseconds: Long]
/** The two buffers of the Parquet variant encoding. */
export type VariantValue = readonly [value: Uint8Array, metadata: Uint8Array]
