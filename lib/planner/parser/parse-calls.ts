/** Function calls, and the forms that look like calls but have keywords among their arguments. */
import { readSetting } from '../../conf/setting'
import { PATH_ENABLED } from '../../conf/settings/catalog-settings'
import { AnalysisException, notImplemented } from '../../data/errors/exceptions'
import type { UnresolvedCall, UnresolvedExpr } from '../../plan/unresolved-expression'
import { namedExpression } from './aliases'
import { endsItem } from './lookahead'
import { call, callWith, intConstant, stringConstant } from './nodes'
import { dataType } from './parse-data-types'
import { isName, simpleName } from './parse-names'
import { sortItem, windowOver } from './parse-windows'
import { keywords, type Cursor } from './token-cursor'

type Arguments = Pick<UnresolvedCall, 'args' | 'namedArgs'>

/** The arguments up to, but not including, the closing parenthesis. */
export function callArguments(cursor: Cursor, first?: UnresolvedExpr): Arguments {
  const args = first ? [first] : []
  const namedArgs: [string, UnresolvedExpr][] = []
  for (let more = first ? cursor.accept(',') : !cursor.at(')'); more; more = cursor.accept(',')) {
    if (isName(cursor.peek()) && cursor.key(1) === '=>') {
      const name = simpleName(cursor)
      cursor.expect('=>')
      namedArgs.push([name, argument(cursor)])
    } else if (namedArgs.length > 0) {
      const message = `An argument without a name follows the named argument ${namedArgs[0][0]}. Put it first.`
      throw new AnalysisException('UNEXPECTED_POSITIONAL_ARGUMENT', message)
    } else args.push(argument(cursor))
  }
  return { args, ...(namedArgs.length > 0 && { namedArgs }) }
}

function argument(cursor: Cursor): UnresolvedExpr {
  if (cursor.at('TABLE', '(')) throw notImplemented('A TABLE argument of a function')
  return cursor.expression()
}

/** From the opening parenthesis to the end of any FILTER or OVER. */
export function functionCall(cursor: Cursor, nameParts: readonly string[]): UnresolvedExpr {
  const name = nameParts.join('.').replace(/^(system\.)?builtin\./i, '')
  cursor.expect('(')
  const special = SPECIAL_FORMS.get(name.toUpperCase())?.(cursor, name)
  const isLookedUp = nameParts.length > 1 || readSetting(cursor.settings, PATH_ENABLED)
  const result = special ?? { ...ordinaryCall(cursor, name), ...(isLookedUp && { nameParts }) }
  cursor.expect(')')
  return result.kind === 'Call' ? withModifiers(cursor, result) : result
}

function ordinaryCall(cursor: Cursor, name: string): UnresolvedCall {
  const isQuantifier = !endsItem(cursor, 1) && (cursor.peek(1).kind !== 'symbol' || '(*-+~:?'.includes(cursor.key(1)))
  const distinct = isQuantifier && cursor.acceptOneOf('DISTINCT', 'ALL') === 'DISTINCT'
  const written = callArguments(cursor)
  const [first] = written.args
  const countsRows = written.args.length === 1 && first.kind === 'Star' && !first.target && !first.except
  if (countsRows && !distinct && name.toLowerCase() === 'count') return call(name, intConstant(1))
  const ignoreNulls = /^(first|last|any_value)$/i.test(name) && cursor.accept('IGNORE', 'NULLS')
  return { kind: 'Call', name, ...written, ...(distinct && { distinct }), ...(ignoreNulls && { ignoreNulls }) }
}

function withModifiers(cursor: Cursor, bare: UnresolvedCall): UnresolvedExpr {
  let result = bare
  if (cursor.accept('WITHIN', 'GROUP')) {
    cursor.expect('(', 'ORDER', 'BY')
    result = { ...result, withinGroup: cursor.list(sortItem) }
    cursor.expect(')')
  }
  if (cursor.accept('FILTER', '(', 'WHERE')) {
    result = { ...result, filter: cursor.expression() }
    cursor.expect(')')
  }
  if (cursor.accept('IGNORE', 'NULLS')) result = { ...result, ignoreNulls: true }
  else if (cursor.accept('RESPECT', 'NULLS')) result = { ...result, ignoreNulls: false }
  const isWindow = cursor.at('OVER') && !endsItem(cursor, 1) && cursor.key(1) !== 'FROM'
  return isWindow && cursor.accept('OVER') ? windowOver(cursor, result) : result
}

/** Reads what is between the parentheses, or reads nothing and gives `undefined` if the call is an ordinary one. */
type SpecialForm = (cursor: Cursor, name: string) => UnresolvedExpr | undefined

/** Whether `keyword` is in the first argument of the call that was just opened. FOR may be in a later one. */
function hasKeyword(cursor: Cursor, keyword: string): boolean {
  for (let ahead = 0; (keyword === 'FOR' && cursor.key(ahead) === ',') || !endsItem(cursor, ahead);) {
    if (cursor.key(ahead) === keyword) return !endsItem(cursor, ahead + 1)
    ahead = cursor.key(ahead) === '(' ? cursor.afterParentheses(ahead) : ahead + 1
  }
  return false
}

const cast: SpecialForm = (cursor, name) => {
  const child = cursor.expression()
  cursor.expect('AS')
  return { kind: 'Cast', child, to: dataType(cursor), ...(name.toUpperCase() === 'TRY_CAST' && { try: true }) }
}

const struct: SpecialForm = (cursor) => callWith('struct', cursor.at(')') ? [] : cursor.list(namedExpression))

const extract: SpecialForm = (cursor) => {
  if (cursor.key(1) !== 'FROM') return undefined
  const field = simpleName(cursor)
  cursor.expect('FROM')
  return call('extract', stringConstant(field), cursor.value())
}

const position: SpecialForm = (cursor) => {
  if (!hasKeyword(cursor, 'IN')) return undefined
  const needle = cursor.value()
  cursor.expect('IN')
  return call('locate', needle, cursor.value())
}

const substring: SpecialForm = (cursor) => {
  if (!hasKeyword(cursor, 'FROM') && !hasKeyword(cursor, 'FOR')) return undefined
  const text = cursor.value()
  cursor.expectOneOf('FROM', ',')
  return call('substring', text, cursor.value(), ...(cursor.acceptOneOf('FOR', ',') ? [cursor.value()] : []))
}

const overlay: SpecialForm = (cursor) => {
  if (!hasKeyword(cursor, 'PLACING')) return undefined
  const text = cursor.value()
  cursor.expect('PLACING')
  const replacement = cursor.value()
  cursor.expect('FROM')
  return call('overlay', text, replacement, cursor.value(), ...(cursor.accept('FOR') ? [cursor.value()] : []))
}

const trim: SpecialForm = (cursor) => {
  if (!hasKeyword(cursor, 'FROM')) return undefined
  const side = cursor.acceptOneOf('BOTH', 'LEADING', 'TRAILING') ?? 'BOTH'
  const characters = cursor.at('FROM') ? [] : [cursor.value()]
  cursor.expect('FROM')
  return call({ BOTH: 'trim', LEADING: 'ltrim', TRAILING: 'rtrim' }[side], ...characters, cursor.value())
}

const UNITS = keywords('YEAR QUARTER MONTH WEEK DAY DAYOFYEAR HOUR MINUTE SECOND MILLISECOND MICROSECOND')

function argumentCount(cursor: Cursor): number {
  let count = 1
  for (let ahead = 0; cursor.key(ahead) !== ')' && cursor.peek(ahead).kind !== 'end';) {
    if (cursor.key(ahead) === ',') count++
    ahead = cursor.key(ahead) === '(' ? cursor.afterParentheses(ahead) : ahead + 1
  }
  return count
}

/** With three arguments, `date_add` and its kin take a bare unit first. */
function withUnit(target: string): SpecialForm {
  return (cursor, name) => {
    const unit = cursor.peek()
    if (cursor.key(1) !== ',' || argumentCount(cursor) !== 3) return undefined
    if (unit.kind === 'string') {
      const problem = `The unit of ${name} is written without quotes, and is one of ${[...UNITS].join(', ')}`
      throw cursor.error('INVALID_PARAMETER_VALUE.DATETIME_UNIT', problem)
    }
    if (!UNITS.has(unit.key)) return undefined
    cursor.next()
    return callWith(target, callArguments(cursor, stringConstant(unit.text)).args)
  }
}

const [add, difference] = [withUnit('timestampadd'), withUnit('timestampdiff')]

// prettier-ignore
const SPECIAL_FORMS = new Map<string, SpecialForm>(Object.entries({
  CAST: cast, TRY_CAST: cast, STRUCT: struct, EXTRACT: extract, POSITION: position,
  SUBSTR: substring, SUBSTRING: substring, OVERLAY: overlay, TRIM: trim,
  TIMESTAMPADD: add, DATEADD: add, DATE_ADD: add,
  TIMESTAMPDIFF: difference, DATEDIFF: difference, DATE_DIFF: difference, TIMEDIFF: difference,
}))
