import type { Attribute } from '../../../plan/expression'
import { referencesOf } from '../../../plan/expression-tree'
import type { LogicalPlan } from '../../../plan/logical'
import { parseAttributeName } from '../../../plan/names'
import type {
  ColumnName,
  ExtractValue,
  Parameter,
  UnresolvedAlias,
  UnresolvedExpr,
  UnresolvedSortOrder,
  UpdateField,
} from '../../../plan/unresolved-expression'
import { parser } from '../../lazy-parser'
import type { Context } from '../analysis-context'
import { analysisError, unresolvedColumn } from '../analysis-errors'
import { expose } from '../plans/expose'
import { aliased, type Resolved, type ResolvedOrder } from '../resolved'
import { checkOrderable } from './expression-checks'
import { extractValue, updateField } from './nested-fields'
import type { Clause, Position, Resolution } from './resolution'
import { groupingCall, resolveCall, resolveUdf } from './resolve-calls'
import { resolveCast, resolveLiteral } from './resolve-literals'
import { findColumn, followFields, missingColumn } from './resolve-names'
import { resolveVariable } from './resolve-variables'
import { resolveWindow } from './resolve-windows'
import { checkUnambiguous } from './self-joins'
import { expandStar } from './stars'
import { resolveSubquery } from './subqueries'

/** Functions that SQL may call without parentheses, unless a column has the name. */
const BARE_FUNCTIONS = new Set([
  'current_date',
  'current_timestamp',
  'current_time',
  'localtime',
  'current_path',
  'current_user',
  'user',
  'session_user',
])

export function isBareFunction({ parts }: ColumnName): boolean {
  return parts.length === 1 && (BARE_FUNCTIONS.has(parts[0].toLowerCase()) || /^grouping__id$/i.test(parts[0]))
}

/** `F.expr` text, parsed. */
export function parsed(context: Context, expr: UnresolvedExpr): UnresolvedExpr {
  return expr.kind === 'SqlExpression' ? parser().parseExpression(expr.text, context.settings) : expr
}

/** Resolves the expressions of one operator, and remembers which columns they read. */
export class Resolver implements Resolution {
  constructor(
    readonly context: Context,
    readonly clause: Clause,
    readonly position: Position = { variables: [] },
    /** By id. Subqueries add to it too. */
    readonly used = new Map<number, Attribute>(),
  ) {}

  at(position: Partial<Position>): Resolver {
    return new Resolver(this.context, this.clause, { ...this.position, ...position }, this.used)
  }

  /** The input's plan, widened to give the hidden or dropped columns that were named. */
  inputPlan(): LogicalPlan {
    return expose(this.context, this.clause.input.plan, this.used.values())
  }

  resolve(expr: UnresolvedExpr): Resolved {
    const { context } = this
    switch (expr.kind) {
      case 'ColumnName':
        return this.#column(expr)
      case 'Literal':
        return resolveLiteral(expr.value, expr.type, context.settings)
      case 'Call':
        return resolveCall(this, expr)
      case 'Cast':
        return resolveCast(expr, this.resolve(expr.child), context.settings)
      case 'Alias':
        return this.#alias(expr)
      case 'ExtractValue':
        return this.#extract(expr)
      case 'UpdateField':
        return this.#updateField(expr)
      case 'SortOrder': {
        const { text } = this.resolveOrder(expr)
        const message = `${text} is a sort order, not a value. Give it to orderBy, or to a window's orderBy.`
        throw analysisError('UNSUPPORTED_EXPR_FOR_OPERATOR', message)
      }
      case 'Window':
        return resolveWindow(this, { ...expr, child: parsed(context, expr.child) })
      case 'LambdaParameter': {
        const variable = this.#variable([expr.name])
        if (!variable) throw unresolvedColumn([expr.name], this.clause.input.columns)
        return variable
      }
      case 'Subquery':
        return resolveSubquery(this, expr)
      case 'Udf':
        return resolveUdf(this, expr.udf, expr.args)
      case 'SqlExpression':
        return this.resolve(parsed(context, expr))
      case 'Parameter':
        return this.#parameter(expr)
      case 'Lambda':
        throw analysisError(
          'INVALID_LAMBDA_FUNCTION_CALL.NON_HIGHER_ORDER_FUNCTION',
          'A lambda can only be an argument of a higher-order function, such as transform or filter.',
        )
      case 'Star':
        throw analysisError('INVALID_USAGE_OF_STAR_OR_REGEX', '* stands for several columns, and only one fits here.')
    }
  }

  resolveAll(exprs: readonly UnresolvedExpr[]): Resolved[] {
    return exprs.flatMap((written) => {
      const expr = parsed(this.context, written)
      if (expr.kind !== 'Star') return this.resolve(expr)
      return expandStar(this.context, this.clause.input, expr).map((item) => this.use(item))
    })
  }

  resolveOrder({ child, ascending, nullsFirst }: UnresolvedSortOrder): ResolvedOrder {
    const key = this.resolve(child)
    checkOrderable(key)
    const text = `${key.text} ${ascending ? 'ASC' : 'DESC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`
    return { order: { expr: key.expr, ascending, nullsFirst }, text }
  }

  find(name: ColumnName): Resolved | undefined {
    const { input, lookup, unambiguous } = this.clause
    const found = lookup ? lookup(name, this.position) : findColumn(this.context, input, name)
    if (!unambiguous?.has(name)) checkUnambiguous(this.context, input, name)
    return found && this.use(found)
  }

  use(resolved: Resolved): Resolved {
    referencesOf([resolved.expr], this.used)
    return resolved
  }

  #column(name: ColumnName): Resolved {
    const { context } = this
    const found = name.origin
      ? (this.find(name) ?? context.outer?.find(name))
      : (this.#variable(name.parts) ??
        this.find(name) ??
        this.#bareFunction(name) ??
        context.outer?.find(name) ??
        context.constants?.(name) ??
        resolveVariable(context, name.parts))
    if (!found) throw missingColumn(context, this.clause.input, name)
    return found
  }

  #variable([name, ...fields]: readonly string[]): Resolved | undefined {
    const variable = this.position.variables.findLast((other) => this.context.sameName(other.name, name))
    if (!variable) return undefined
    return followFields(this.context, { expr: variable, text: 'namedlambdavariable()', name: variable.name }, fields)
  }

  #bareFunction({ parts }: ColumnName): Resolved | undefined {
    const name = parts.length === 1 ? parts[0].toLowerCase() : ''
    if (name === 'grouping__id') return { ...groupingCall('grouping_id', []), name }
    return BARE_FUNCTIONS.has(name) ? { ...this.resolve({ kind: 'Call', name, args: [] }), plain: true } : undefined
  }

  #alias({ child, names, metadata }: UnresolvedAlias): Resolved {
    const inner = this.resolve(child)
    return { ...aliased(inner, names), metadata: metadata ?? inner.metadata ?? inner.column?.attribute.metadata }
  }

  #extract({ child, key }: ExtractValue): Resolved {
    const value = extractValue(this.context, this.resolve(child), this.resolve(key))
    return key.kind === 'Literal' && typeof key.value === 'string' ? { ...value, fieldName: key.value } : value
  }

  #updateField({ child, path, value }: UpdateField): Resolved {
    const struct = this.resolve(child)
    const replacement = value && this.resolve(value)
    const parts = parseAttributeName(path)
    const operationOn = (base: string, [name, ...rest]: readonly string[]): string => {
      if (rest.length === 0) return replacement ? `WithField(${replacement.text})` : 'dropfield()'
      return `WithField(update_fields(${base}.${name}, ${operationOn(`${base}.${name}`, rest)}))`
    }
    const before = child.kind === 'UpdateField' ? struct.text.slice(0, -1) : `update_fields(${struct.text}`
    return {
      expr: updateField(this.context, struct.expr, parts, replacement?.expr),
      text: `${before}, ${operationOn(struct.text, parts)})`,
    }
  }

  #parameter({ key }: Parameter): Resolved {
    const value = this.context.parameters.get(key)
    const name = typeof key === 'string' ? key : `_${key}`
    if (!value) {
      const which = typeof key === 'string' ? `:${key}` : `number ${key + 1}`
      throw analysisError('UNBOUND_SQL_PARAMETER', `No value was given for the parameter ${which}.`, { name })
    }
    if (!isConstantArgument(value)) {
      const message = `The parameter ${name} must be a literal, or an array, a map or a struct of literals.`
      throw analysisError('INVALID_SQL_ARG', message, { name })
    }
    return this.resolve(value)
  }
}

const CONSTRUCTORS = new Set(['array', 'map', 'struct', 'named_struct', 'map_from_arrays', 'map_from_entries'])

function isConstantArgument(expr: UnresolvedExpr): boolean {
  if (expr.kind === 'Call') return CONSTRUCTORS.has(expr.name) && expr.args.every(isConstantArgument)
  return expr.kind === 'Alias' || expr.kind === 'Cast' ? isConstantArgument(expr.child) : expr.kind === 'Literal'
}
