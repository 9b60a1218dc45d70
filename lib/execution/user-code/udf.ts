import type { Settings } from '../../conf/setting'
import { notImplemented } from '../../data/errors'
import type { Value } from '../../data/values'
import type { Udf } from '../../plan/expression'

export function udfEvaluator(_udf: Udf, _settings: Settings): (args: Value[]) => Value {
  throw notImplemented('Calling a UDF')
}
