/** What the higher-order functions share. */
import { AnalysisException } from '../../data/errors/exceptions'
import type { Field } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import type { CallSite, ScalarFunction } from '../definition'
import { arrayAt, mapAt } from './collection-support'

export type Lambda<Result extends Value = Value> = (...values: Value[]) => Result | null
export type LambdaParameter = Omit<Field, 'name'>

export function elementParameter(call: CallSite): LambdaParameter {
  const { element, containsNull } = arrayAt(call)
  return { type: element, nullable: containsNull }
}

export function entryParameters(call: CallSite): LambdaParameter[] {
  const { key, value, valueContainsNull } = mapAt(call)
  return [
    { type: key, nullable: false },
    { type: value, nullable: valueContainsNull },
  ]
}

/** A function's argument may also be a plain expression, which stands for a lambda that ignores its parameters. */
export function asLambda<Result extends Value>(argument: Lambda<Result> | Result | null): Lambda<Result> {
  return typeof argument === 'function' ? argument : () => argument
}

type HigherOrder = Required<
  Pick<ScalarFunction<undefined>, 'lambda' | 'bind' | 'nullable' | 'nulls' | 'strictArgs' | 'display'>
>

/** The parts of a definition whose first `position` arguments are data, and whose next is a lambda of `least` parameters or more. */
export function higherOrder(
  position: number,
  least: number,
  parameters: (call: CallSite) => LambdaParameter[],
): HigherOrder {
  return {
    lambda(at: number, call: CallSite): LambdaParameter[] {
      if (at >= position) return parameters(call)
      throw new AnalysisException(
        'INVALID_LAMBDA_FUNCTION_CALL.PARAMETER_DOES_NOT_ACCEPT_LAMBDA_FUNCTION',
        `Argument ${at + 1} of ${call.name} cannot be a lambda.`,
      )
    },
    bind(call: CallSite): undefined {
      parameters(call)
      const lambda = call.args.at(position)
      if (lambda?.kind !== 'Lambda' || lambda.parameters.length >= least) return
      const message = `The lambda of ${call.name} needs ${least} parameters, and has ${lambda.parameters.length}.`
      throw new AnalysisException('INVALID_LAMBDA_FUNCTION_CALL.NUM_ARGS_MISMATCH', message)
    },
    nullable: ({ args }: CallSite) => args.slice(0, position).some(({ nullable }) => nullable),
    nulls: 'accept',
    strictArgs: true,
    display(names: readonly string[], { name, args }: CallSite): string {
      const ignored = ', namedlambdavariable()'.repeat(least)
      const shown = names.map((text, i) =>
        i === position && args[i].kind !== 'Lambda' ? `lambdafunction(${text}${ignored})` : text,
      )
      return `${name}(${shown.join(', ')})`
    },
  }
}
