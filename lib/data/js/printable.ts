/** The method by which a value class gives the text that Python's `repr` gives for its counterpart. */
export const REPR: unique symbol = Symbol.for('flintframe.repr')

/** The method that `console.log` looks for. */
export const INSPECT: unique symbol = Symbol.for('nodejs.util.inspect.custom')

export function pad(value: number | bigint, digits: number): string {
  return String(value).padStart(digits, '0')
}
