/** A value whose type the Python did not tell. Narrow it by hand as you take the code over. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Value = any

export type Callable = (...args: Value[]) => Value
