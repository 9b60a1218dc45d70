/** A loop, an assignment, or something that would hide a call from `CALL`. */
const UNBOUNDED =
  /\b(?:for|while|new|class|function|async|yield|delete|native)\b|\+\+|--|(?<![=!<>])=(?![=>])|<<=|>>=|\/[*/]|\\u/
const CALL = /([\w$.\u0080-\uffff]+|[)\]])\s*[(`]/g
const BUILT_IN = /^(?:return|if|typeof|Math\.\w+|Number|String|BigInt|parseInt|parseFloat)$/
const TEXT_METHOD = /\.(?:split|trim|slice|substring|to(?:Lower|Upper)Case|(?:starts|ends)With|includes|charAt|join)$/

/**
 * Whether a function's text shows that it changes nothing, and takes time in proportion to its arguments. Over little
 * data such a function is not worth sending to the pool. In any doubt the answer is no, which costs only that trip.
 */
export function isQuick(f: unknown): boolean {
  if (typeof f !== 'function') return false
  const text = Function.prototype.toString.call(f).replace(/^function\s*[\w$]*\s*\(/, '(')
  if (UNBOUNDED.test(text)) return false
  return Array.from(text.matchAll(CALL)).every(([, callee]) => BUILT_IN.test(callee) || TEXT_METHOD.test(callee))
}

/** The traits of a step that calls no functions of the user's but these. */
export function calling(...functions: unknown[]): { runsUserCode: boolean } {
  return { runsUserCode: !functions.every(isQuick) }
}
