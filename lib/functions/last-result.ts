/** Remembers the result for the last key, which is all that a constant argument needs. */
export function rememberingLast<Result, Key = string>(compute: (key: Key) => Result): (key: Key) => Result {
  let last: { key: Key; result: Result } | undefined
  return (key) => {
    if (!last || last.key !== key) last = { key, result: compute(key) }
    return last.result
  }
}
