import { PySparkException, SparkRuntimeException } from '../../data/errors/exceptions'
import { type Field, INT, type StructType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { constantAt, firstArgType, type Thunk } from '../call-shapes'
import { type CallSite, defineScalar } from '../definition'

function selectedField(call: CallSite): Field {
  return (call.args[0].type as StructType).fields[constantAt<number>(call, 1)!]
}

export const getStructField = defineScalar({
  name: 'get_struct_field',
  doc: "A struct's field, by its position from 0.",
  examples: {},
  params: 'struct, position',
  internal: true,
  args: ['struct', INT],
  constants: [1],
  returns: (call) => selectedField(call).type,
  nullable: (call) => call.args[0].nullable || selectedField(call).nullable,
  display: ([struct], call) => `${struct}.${selectedField(call).name}`,
  evaluate: (fields: readonly Value[], position: number) => fields[position],
})

export const tryEval = defineScalar({
  name: 'try_eval',
  doc: 'The value of an expression, or NULL if it fails.',
  examples: {},
  params: 'col',
  internal: true,
  args: ['any'],
  returns: firstArgType,
  nullable: true,
  nulls: 'lazy',
  evaluate(value: Thunk) {
    try {
      return value()
    } catch (error) {
      // Only a failure that the data caused becomes null: never a bug, nor a missing feature.
      if (error instanceof PySparkException && !['INTERNAL_ERROR', 'NOT_IMPLEMENTED'].includes(error.condition))
        return null
      throw error
    }
  },
})

export const withValue = defineScalar({
  name: 'with_value',
  doc: 'Evaluates a value once, for a body that reads it several times.',
  examples: {},
  params: 'value, body: lambda',
  internal: true,
  args: ['any'],
  returns: ({ args }) => args[1].type,
  nullable: ({ args }) => args[1].nullable,
  nulls: 'accept',
  evaluate: (value: Value, body: (value: Value) => Value) => body(value),
})

export const singleRow = defineScalar({
  name: 'single_row',
  doc: "A correlated scalar subquery's value, given how many rows it had.",
  examples: {},
  params: 'value, count',
  internal: true,
  args: ['any', 'any'],
  returns: firstArgType,
  nullable: true,
  nulls: 'accept',
  evaluate(value: Value, count: number) {
    if (count <= 1) return value
    throw new SparkRuntimeException(
      'SCALAR_SUBQUERY_TOO_MANY_ROWS',
      'A subquery that is used as a value gave more than one row.',
    )
  },
})
