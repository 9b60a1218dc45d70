import { bool } from './access'
import { dict, list, set } from './containers'
import { asFloat, float, int } from './numbers'
import { str } from './text'
import type { Callable } from './value'

/** One of Python's own types as a value, as in `type=int`. It converts, and has the type's name. */
export function builtin(name: 'bool' | 'int' | 'float' | 'str' | 'list' | 'set' | 'dict'): Callable {
  return { bool, int, float: (value: unknown) => asFloat(float(value)), str, list, set, dict }[name]
}
