import { internalError } from '../../data/errors/exceptions'
import { quoteIdentifier, quoteIfNeeded } from '../../data/types/data-types'
import { identified } from '../../plan/plan-ids'
import type {
  FrameBound,
  Star,
  UnresolvedCall,
  UnresolvedExpr,
  UnresolvedSortOrder,
  UnresolvedWindow,
} from '../../plan/unresolved-expression'
import type { UnresolvedPlan } from '../../plan/unresolved-plan'
import type { Message } from '../protocol/messages'
import { needsJavaScript } from '../refusals'
import { literalMessage } from './translate-literals'
import { typeMessage } from './translate-types'

type Expression = Message<'Expression'>

export function dottedName(parts: readonly string[]): string {
  return parts.map(quoteIfNeeded).join('.')
}

/** Translates the expressions of one relation, and notes the plans of their subqueries, which travel beside it. */
export class ExpressionTranslator {
  readonly subqueries = new Set<UnresolvedPlan>()

  all(exprs: readonly UnresolvedExpr[] = []): Expression[] {
    return exprs.map((expr) => this.one(expr))
  }

  one(expr: UnresolvedExpr): Expression {
    switch (expr.kind) {
      case 'ColumnName':
        return {
          unresolvedAttribute: {
            unparsedIdentifier: dottedName(expr.parts),
            planId: expr.origin?.planId,
          },
        }
      case 'Star':
        return starMessage(expr)
      case 'Literal':
        return { literal: literalMessage(expr.value, expr.type) }
      case 'Call':
        return this.#call(expr)
      case 'Cast':
        return {
          cast: { expr: this.one(expr.child), type: typeMessage(expr.to), evalMode: expr.try ? 'try' : undefined },
        }
      case 'Alias':
        return {
          alias: {
            expr: this.one(expr.child),
            name: expr.names,
            metadata: expr.metadata && JSON.stringify(expr.metadata),
          },
        }
      case 'ExtractValue':
        return { unresolvedExtractValue: { child: this.one(expr.child), extraction: this.one(expr.key) } }
      case 'UpdateField':
        return {
          updateFields: {
            structExpression: this.one(expr.child),
            fieldName: expr.path,
            valueExpression: expr.value && this.one(expr.value),
          },
        }
      case 'SortOrder':
        return { sortOrder: this.sortOrder(expr) }
      case 'Window':
        return { window: this.#window(expr) }
      case 'Lambda':
        return {
          lambdaFunction: {
            function: this.one(expr.body),
            arguments: expr.parameters.map((name) => ({ nameParts: [name] })),
          },
        }
      case 'LambdaParameter':
        return { unresolvedNamedLambdaVariable: { nameParts: [expr.name] } }
      case 'Subquery': {
        const plan = identified(expr.plan)
        this.subqueries.add(plan)
        const inSubqueryValues = this.all(expr.values)
        return { subqueryExpression: { planId: plan.planId, subqueryType: expr.form, inSubqueryValues } }
      }
      case 'SqlExpression':
        return { expressionString: { expression: expr.text } }
      case 'Udf':
        throw needsJavaScript(`The UDF ${expr.udf.name}`, 'function')
      case 'Parameter':
        throw onlyInSql('A parameter marker')
    }
  }

  sortOrder({ child, ascending, nullsFirst }: UnresolvedSortOrder): Message<'SortOrder'> {
    return {
      child: this.one(child),
      direction: ascending ? 'ascending' : 'descending',
      nullOrdering: nullsFirst ? 'first' : 'last',
    }
  }

  argumentsOf({ args, namedArgs = [] }: Pick<UnresolvedCall, 'args' | 'namedArgs'>): Expression[] {
    const named = namedArgs.map(([key, value]) => ({ namedArgumentExpression: { key, value: this.one(value) } }))
    return [...this.all(args), ...named]
  }

  #call(call: UnresolvedCall): Expression {
    const { name, distinct } = call
    if (call.filter || call.ignoreNulls || call.withinGroup) throw onlyInSql("A call's clause")
    if (name === 'direct_shuffle_partition_id') return { directShufflePartitionId: { child: this.one(call.args[0]) } }
    // Only a user's function has its name parsed, and so may be in a database.
    const isUserDefinedFunction = /[.`]/.test(name)
    return {
      unresolvedFunction: {
        functionName: name,
        arguments: this.argumentsOf(call),
        isDistinct: distinct,
        isUserDefinedFunction,
      },
    }
  }

  #window({ child, partitionBy, orderBy, frame }: UnresolvedWindow): Message<'Window'> {
    return {
      windowFunction: this.one(child),
      partitionSpec: this.all(partitionBy),
      orderSpec: orderBy.map((order) => this.sortOrder(order)),
      frameSpec: frame && {
        frameType: frame.unit === 'rows' ? 'row' : 'range',
        lower: this.#bound(frame.lower),
        upper: this.#bound(frame.upper),
      },
    }
  }

  #bound(bound: FrameBound<UnresolvedExpr>): Message<'FrameBound'> {
    if (bound === 'unbounded') return { unbounded: true }
    return bound === 'current' ? { currentRow: true } : { value: this.one(bound.offset) }
  }
}

function starMessage({ target, origin, except, regex }: Star): Expression {
  const planId = origin?.planId
  const prefix = target ? `${dottedName(target)}.` : ''
  if (regex !== undefined) return { unresolvedRegex: { colName: `${prefix}\`${regex}\``, planId } }
  if (!except?.length) return { unresolvedStar: target ? { unparsedTarget: `${prefix}*` } : { planId } }
  const names = except.map((parts) => parts.map(quoteIdentifier).join('.'))
  return { expressionString: { expression: `${prefix}* EXCEPT (${names.join(', ')})` } }
}

/** SQL travels as text, so what only our parser builds never comes this way. */
export function onlyInSql(what: string): Error {
  return internalError(`${what} reached Spark Connect outside SQL text.`)
}
