// Checks a history against a model in which changes happen one at a time.
//
// A change has `apply(state)`, which gives the next state, or undefined if it could not have had its result there. One
// that only a recovery completes has `recovered`, the time by which that was done. An observation has `agrees(state)`.
// The history is right if the changes have an order, which keeps those that did not overlap as they were, in which each
// observation saw whole changes: all that ended before it began, and any that it overlapped.

/** `promise` is the name of the broken promise. */
export class Violation extends Error {
  constructor(promise, detail) {
    super(`${promise}: ${detail}`)
    this.promise = promise
  }
}

/** Every order of the changes that must have happened and of any of those that may have. */
function* ordersOf(left, order, state) {
  if (left.every(({ isOptional }) => isOptional)) yield order
  for (const change of left) {
    if (left.some((other) => other.end < change.start && !other.isOptional)) continue
    const next = change.apply(state)
    const later = left.filter((other) => other !== change && other.end >= change.start)
    if (next !== undefined) yield* ordersOf(later, [...order, change], next)
  }
}

function couldSee(observation, order, at, state) {
  if (at === order.length) return observation.agrees(state)
  const change = order[at]
  const next = change.start < observation.end ? change.apply(state) : undefined
  if (next !== undefined && couldSee(observation, order, at + 1, next)) return true
  return (change.recovered ?? change.end) > observation.start && couldSee(observation, order, at + 1, state)
}

/** `final` are observations made after all changes had ended. */
export function checkHistory(initial, changes, observations, final) {
  let unexplained
  for (const order of ordersOf(changes, [], initial)) {
    if (!final.every((observation) => couldSee(observation, order, 0, initial))) continue
    unexplained = observations.find((observation) => !couldSee(observation, order, 0, initial))
    if (!unexplained) return
  }
  if (unexplained)
    throw new Violation('whole or nothing', `${unexplained.label} gave ${JSON.stringify(unexplained.result)}`)
  throw new Violation(
    'nothing lost',
    `no order of the changes ends in ${JSON.stringify(final.map(({ result }) => result))}`,
  )
}
