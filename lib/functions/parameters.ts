import { AnalysisException } from '../data/errors/exceptions'

/** One entry of a definition's `params`. */
export interface Parameter {
  readonly name: string
  /** How `F.*` reads its argument: a string names a column unless it is `lit`. */
  readonly accepts: 'column' | 'lit' | 'lambda'
  readonly optional: boolean
  readonly rest: boolean
  /** What `F.*` passes when the argument is left out. */
  readonly default?: string | number | boolean | null
}

const PARAMETER = /(\.\.\.)?(\w+)(\?)?(?:: (lit|lambda))?(?: = ("(?:[^"\\]|\\.)*"|[^,]+))?(?:, |$)/gy

/** Reads `'col, sep: lit = ",", scale?, ...cols'`. A default is JSON. */
export function parseParameters(params: string): Parameter[] {
  return [...params.matchAll(PARAMETER)].map(([, rest, name, optional, accepts, fallback]) => ({
    name,
    accepts: (accepts ?? 'column') as Parameter['accepts'],
    optional: optional !== undefined || fallback !== undefined,
    rest: rest !== undefined,
    ...(fallback !== undefined && { default: JSON.parse(fallback) as Parameter['default'] }),
  }))
}

/** Orders positional and named arguments as the parameters are. A skipped optional one gets its default, or null. */
export function placeNamedArguments<T>(
  name: string,
  parameters: readonly Parameter[],
  positional: readonly T[],
  named: readonly (readonly [string, T])[],
  literalOf: (value: Exclude<Parameter['default'], undefined>) => T,
): T[] {
  const refuse = (condition: string, message: string): AnalysisException =>
    new AnalysisException(condition, message, { parameters: { routineName: `\`${name}\`` } })
  const placed = new Map(positional.entries())
  for (const [key, value] of named) {
    const position = parameters.findIndex(
      (parameter) => !parameter.rest && parameter.name.toLowerCase() === key.toLowerCase(),
    )
    if (position < 0) {
      const known = parameters.map((parameter) => parameter.name).join(', ')
      throw refuse('UNRECOGNIZED_PARAMETER_NAME', `${name} has no parameter \`${key}\`. It has: ${known}.`)
    }
    if (placed.has(position)) {
      const how = position < positional.length ? 'BOTH_POSITIONAL_AND_NAMED' : 'DOUBLE_NAMED_ARGUMENT_REFERENCE'
      throw refuse(`DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT.${how}`, `${name} is given \`${key}\` twice.`)
    }
    placed.set(position, value)
  }
  const missing = parameters.find(({ optional, rest }, position) => !optional && !rest && !placed.has(position))
  if (missing) throw refuse('REQUIRED_PARAMETER_NOT_FOUND', `${name} needs a value for \`${missing.name}\`.`)
  const length = Math.max(...placed.keys()) + 1
  return Array.from(
    { length },
    (_, position) => placed.get(position) ?? literalOf(parameters[position].default ?? null),
  )
}
