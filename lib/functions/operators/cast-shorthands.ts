import * as types from '../../data/types/data-types'
import { defineRewrite, type FunctionDefinition } from '../definition'

function shorthand(name: string, type: types.DataType, argument: string, result: string): FunctionDefinition {
  return defineRewrite({
    name,
    doc: `Casts to ${types.sqlString(type)}.`,
    examples: { [`${name}(${argument})`]: result },
    params: 'col',
    args: ['any'],
    // Unlike CAST, the shorthand leaves no trace in the column's name.
    display: ([value]) => value,
    rewrite: ({ args }, build) => build.cast(args[0], type),
  })
}

export const boolean = shorthand('boolean', types.BOOLEAN, "'yes'", 'true')
export const tinyint = shorthand('tinyint', types.BYTE, 'true', '1')
export const smallint = shorthand('smallint', types.SHORT, "' 12 '", '12')
export const int = shorthand('int', types.INT, '-2.9', '-2')
export const bigint = shorthand('bigint', types.LONG, '1e10', '10000000000')
export const float = shorthand('float', types.FLOAT, '1 / 3', '0.33333334')
export const double = shorthand('double', types.DOUBLE, "'1e7'", '1.0E7')
export const decimal = shorthand('decimal', types.decimalType(10, 0), '2.5', '3')
export const string = shorthand('string', types.STRING, 'array(1, NULL)', '[1, null]')
export const binary = shorthand('binary', types.BINARY, "'ab'", '[61 62]')
export const date = shorthand('date', types.DATE, "'2024-2'", '2024-02-01')
export const time = shorthand('time', types.TIME, "'7:05'", '07:05:00')
export const timestamp = shorthand('timestamp', types.TIMESTAMP, "'2024-02-29'", '2024-02-29 00:00:00')
