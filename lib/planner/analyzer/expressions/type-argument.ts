import type { Settings } from '../../../conf/setting'
import { AnalysisException, ParseException } from '../../../data/errors/exceptions'
import { STRING } from '../../../data/types/data-types'
import { typeFromJson, typeToJson } from '../../../data/types/type-json'
import { evaluateConstant, isFoldable } from '../../../functions/interpret'
import { literal } from '../../../plan/expression'
import { parseDataType } from '../../parser/sql-parser'
import { analysisError } from '../analysis-errors'
import type { Resolved } from '../resolved'

/** A definition's `typeArgument`, written as DDL or JSON, as JSON: functions lie below the parser and cannot call it. */
export function resolveTypeArgument(arg: Resolved, settings: Settings): Resolved {
  const text = arg.expr.type.kind === 'string' && isFoldable(arg.expr) ? evaluateConstant(arg.expr, settings) : null
  if (typeof text !== 'string') {
    throw analysisError(
      'INVALID_SCHEMA.NON_STRING_LITERAL',
      `A schema must be a constant string, and ${arg.text} is not.`,
    )
  }
  return { ...arg, expr: literal(isJson(text) ? text : JSON.stringify(typeToJson(typeOfDdl(text, settings))), STRING) }
}

function isJson(text: string): boolean {
  try {
    return /^\s*[{"]/.test(text) && typeFromJson(JSON.parse(text)) !== undefined
  } catch {
    return false
  }
}

/** The query itself has been parsed, so Spark reports a fault here as one of analysis. */
function typeOfDdl(text: string, settings: Settings): ReturnType<typeof parseDataType> {
  try {
    return parseDataType(text, settings)
  } catch (error) {
    if (!(error instanceof ParseException)) throw error
    throw new AnalysisException(error.condition, error.message.replace(/^\[\S+\] /, ''), { cause: error })
  }
}
