/** Operators and predicates, from the loosest to the tightest. */
import { BOOLEAN } from '../../data/types/data-types'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import { atPipe, atSubquery, endsItem } from './lookahead'
import { balanced, call, callWith, constant, heightOf, itemsOfRow, stringConstant } from './nodes'
import { stringValue } from './parse-names'
import { primary } from './primaries'
import { keywords, MAX_EXPRESSION_HEIGHT, type Cursor } from './token-cursor'

export function expression(cursor: Cursor): UnresolvedExpr {
  const operands = [conjunction(cursor)]
  while (cursor.accept('OR')) operands.push(conjunction(cursor))
  return balanced('or', operands)
}

function conjunction(cursor: Cursor): UnresolvedExpr {
  const operands = [negation(cursor)]
  while (cursor.accept('AND')) operands.push(negation(cursor))
  return balanced('and', operands)
}

function negation(cursor: Cursor): UnresolvedExpr {
  if (!endsItem(cursor, 1) && cursor.acceptOneOf('NOT', '!')) return call('not', cursor.nested(negation))
  return predicate(cursor, value(cursor))
}

function negatedIf(negated: boolean, expr: UnresolvedExpr): UnresolvedExpr {
  return negated ? call('not', expr) : expr
}

const PREDICATES = keywords('BETWEEN IN LIKE ILIKE RLIKE REGEXP')

function predicate(cursor: Cursor, subject: UnresolvedExpr): UnresolvedExpr {
  if (cursor.at('IS') && cursor.key(1) !== ',') return isPredicate(cursor, subject)
  const ahead = cursor.at('NOT') ? 1 : 0
  if (!PREDICATES.has(cursor.key(ahead)) || cursor.key(ahead + 1) === ',') return subject
  const negated = cursor.accept('NOT')
  const { key } = cursor.next()
  if (key === 'LIKE' || key === 'ILIKE') return like(cursor, subject, key.toLowerCase(), negated)
  if (key === 'IN') return negatedIf(negated, membership(cursor, subject))
  if (key !== 'BETWEEN') return negatedIf(negated, call('rlike', subject, value(cursor)))
  const lower = value(cursor)
  cursor.expect('AND')
  return negatedIf(negated, call('between', subject, lower, value(cursor)))
}

function isPredicate(cursor: Cursor, subject: UnresolvedExpr): UnresolvedExpr {
  cursor.expect('IS')
  const negated = cursor.accept('NOT')
  const test = cursor.expectOneOf('NULL', 'TRUE', 'FALSE', 'UNKNOWN', 'DISTINCT')
  if (test === 'NULL' || test === 'UNKNOWN') return call(negated ? 'isnotnull' : 'isnull', subject)
  if (test !== 'DISTINCT') return negatedIf(negated, call('<=>', subject, constant(test === 'TRUE', BOOLEAN)))
  cursor.expect('FROM')
  return negatedIf(!negated, call('<=>', subject, value(cursor)))
}

function membership(cursor: Cursor, subject: UnresolvedExpr): UnresolvedExpr {
  if (cursor.at('(', ')')) throw cursor.error('INVALID_SQL_SYNTAX.EMPTY_IN_PREDICATE', 'IN needs at least one value')
  if (!atSubquery(cursor)) return callWith('in', [subject, ...cursor.parenthesizedList(() => cursor.expression())])
  return {
    kind: 'Subquery',
    form: 'in',
    values: itemsOfRow(cursor, subject),
    plan: cursor.parenthesized(() => cursor.query()),
  }
}

function like(cursor: Cursor, subject: UnresolvedExpr, name: string, negated: boolean): UnresolvedExpr {
  const quantifier = cursor.key(1) === '(' ? cursor.acceptOneOf('ANY', 'SOME', 'ALL') : undefined
  if (quantifier) {
    if (cursor.at('(', ')'))
      throw cursor.error('INVALID_SQL_SYNTAX.EMPTY_QUANTIFIED_PATTERN', `${quantifier} needs at least one pattern`)
    const patterns = cursor.parenthesizedList(() => cursor.expression())
    if (patterns.every((pattern) => pattern.kind === 'Literal' && typeof pattern.value === 'string')) {
      const operands = [subject, ...patterns].map((operand) => (name === 'ilike' ? call('lower', operand) : operand))
      return callWith(`${negated ? 'not ' : ''}like ${quantifier === 'ALL' ? 'all' : 'any'}`, operands)
    }
    const tests = patterns.map((pattern) => negatedIf(negated, call(name, subject, pattern)))
    return balanced(quantifier === 'ALL' ? 'and' : 'or', tests)
  }
  const pattern = value(cursor)
  if (!cursor.accept('ESCAPE')) return negatedIf(negated, call(name, subject, pattern))
  const token = cursor.peek()
  const escape = stringValue(cursor)
  if (escape.length !== 1) throw cursor.error('INVALID_ESC', 'ESCAPE takes exactly one character', token)
  return negatedIf(negated, call(name, subject, pattern, stringConstant(escape)))
}

/** From the loosest to the tightest. All of them group to the left. */
const PRECEDENCE = new Map(
  ['= == <=> <> != < <= > >= !< !>', '|', '^', '&', '<< >> >>>', '+ - ||', '* / % DIV'].flatMap((row, level) =>
    row.split(' ').map((operator) => [operator, level] as const),
  ),
)
const FUNCTION_NAMES: Readonly<Record<string, string>> = {
  '==': '=',
  '!<': '>=',
  '!>': '<=',
  '||': 'concat',
  DIV: 'div',
}

/** The next operator, with the tokens of `>=`, `>>` and `>>>` joined. */
function operatorAhead(cursor: Cursor): string {
  if (!cursor.at('>')) return atPipe(cursor) || (cursor.at('DIV') && endsItem(cursor, 1)) ? '' : cursor.key()
  const { start } = cursor.peek()
  return /^(>=|>+)/.exec(cursor.source.slice(start, start + 3))?.[0] ?? '>'
}

export function value(cursor: Cursor, minLevel = 0): UnresolvedExpr {
  return cursor.chain(unary(cursor), (left) => {
    if (heightOf(cursor, left) > MAX_EXPRESSION_HEIGHT)
      throw cursor.tooComplex(`An expression is more than ${MAX_EXPRESSION_HEIGHT} operations deep`)
    const operator = operatorAhead(cursor)
    const level = PRECEDENCE.get(operator)
    if (level === undefined || level < minLevel) return undefined
    cursor.expect(...(operator[0] === '>' ? operator : [operator]))
    const right = value(cursor, level + 1)
    if (operator === '!=' || operator === '<>') return call('not', call('=', left, right))
    return call(FUNCTION_NAMES[operator] ?? operator, left, right)
  })
}

function unary(cursor: Cursor): UnresolvedExpr {
  const isSignedNumber = cursor.at('-') && cursor.peek(1).kind === 'number'
  const sign = isSignedNumber ? undefined : cursor.acceptOneOf('-', '+', '~')
  return sign ? call({ '-': 'unary -', '+': 'positive', '~': '~' }[sign], cursor.nested(unary)) : primary(cursor)
}
