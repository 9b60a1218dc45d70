import { AnalysisException, IllegalArgumentException, notImplemented } from '../../data/errors/exceptions'
import { typeToJson } from '../../data/types/type-json'
import { Bytes } from '../../host/index'
import { newPlanId } from '../../plan/plan-ids'
import type { UnresolvedExpr, UnresolvedLiteral } from '../../plan/unresolved-expression'
import type {
  GroupBy,
  LocalData,
  NearestByJoin,
  Read,
  Sql,
  UnresolvedJoin,
  UnresolvedPlan,
} from '../../plan/unresolved-plan'
import { lowerNearestByJoin } from '../../planner/analyzer/lowering/nearest-by-join'
import { encode } from '../protocol/codec'
import { toEntries, type Message } from '../protocol/messages'
import { needsJavaScript } from '../refusals'
import { isAtLeast, needsNewerServer } from '../server-versions'
import { ExpressionTranslator, dottedName, onlyInSql } from './translate-expressions'
import { frameOperationMessage } from './translate-frame-operations'
import { literalMessage } from './translate-literals'
import { typeMessage } from './translate-types'

type Relation = Message<'Relation'>

/** What a translation has to ask of the session. */
export interface TranslationHost {
  /** Large rows are uploaded once, and then named. */
  rowsRelation(rows: LocalData): Relation
  /** Has the server compute a constant expression. */
  evaluate(expr: UnresolvedExpr): UnresolvedLiteral
  /** Such as `4.1.2`. */
  serverVersion(): string
}

/** Encodes each node of a session's plans once. */
export class RelationTranslator {
  readonly #host: TranslationHost
  readonly #encoded = new WeakMap<UnresolvedPlan, Uint8Array>()

  constructor(host: TranslationHost) {
    this.#host = host
  }

  relationOf(plan: UnresolvedPlan): Uint8Array {
    const known = this.#encoded.get(plan)
    if (known) return known
    const exprs = new ExpressionTranslator()
    const root = { ...this.#node(plan, exprs), common: { planId: plan.planId ?? newPlanId() } }
    const views = plan.kind === 'Sql' ? (plan.views ?? []) : []
    const references = [...exprs.subqueries, ...views].map((other) => this.relationOf(other))
    const relation =
      references.length === 0 ? root : { withRelations: { root, references }, common: { planId: newPlanId() } }
    this.#encoded.set(plan, encode('Relation', relation))
    return this.#encoded.get(plan)!
  }

  /** A plan that stands for a relation which the server made. */
  adopt(relation: Uint8Array, relationId?: string): UnresolvedPlan {
    const plan: UnresolvedPlan = { kind: 'ServerRelation', planId: newPlanId(), relationId }
    // Of a field that is encoded twice, the later value holds.
    this.#encoded.set(plan, Bytes.concat([relation, encode('Relation', { common: { planId: plan.planId } })]))
    return plan
  }

  #node(plan: UnresolvedPlan, exprs: ExpressionTranslator): Relation {
    if ('child' in plan) return this.#unary(plan, exprs)
    switch (plan.kind) {
      case 'LocalData':
        return this.#host.rowsRelation(plan)
      case 'Range':
        return { range: { start: plan.start, end: plan.end, step: plan.step, numPartitions: plan.numPartitions } }
      case 'Read':
        return readMessage(plan)
      case 'TableName':
        return { read: { namedTable: { unparsedIdentifier: dottedName(plan.parts) } } }
      case 'Sql':
        return { sql: sqlMessage(plan, exprs) }
      case 'OneRow':
        return { project: {} }
      case 'TableFunction':
        return { unresolvedTableValuedFunction: { functionName: plan.name, arguments: exprs.argumentsOf(plan) } }
      case 'Join':
        return this.#join(plan, exprs)
      case 'SetOperation': {
        const { operation: setOpType, all: isAll, byName, allowMissingColumns } = plan
        const inputs = { leftInput: this.relationOf(plan.left), rightInput: this.relationOf(plan.right) }
        return { setOp: { ...inputs, setOpType, isAll, byName, allowMissingColumns } }
      }
      case 'Zip':
        if (!isAtLeast(this.#host.serverVersion(), 4, 3))
          throw needsNewerServer('zip', '4.3', this.#host.serverVersion())
        return { zip: { left: this.relationOf(plan.left), right: this.relationOf(plan.right) } }
      case 'NearestByJoin':
        return this.#nearestByJoin(plan, exprs)
      case 'CoGroupMap':
        throw needsJavaScript('applyInArrow', 'rows')
      case 'RddData':
        throw needsJavaScript('A DataFrame made from an RDD', 'rows')
      case 'ServerRelation':
        throw new AnalysisException('SESSION_NOT_SAME', 'This DataFrame belongs to another session.')
      case 'Values':
        throw onlyInSql(plan.kind)
    }
  }

  #unary(plan: Extract<UnresolvedPlan, { child: unknown }>, exprs: ExpressionTranslator): Relation {
    const input = this.relationOf(plan.child)
    switch (plan.kind) {
      case 'Parse': {
        const { format, options, schema } = plan
        return { parse: { input, format, options: toEntries(options), schema: schema && typeMessage(schema) } }
      }
      case 'Select':
        return { project: { input, expressions: exprs.all(plan.columns) } }
      case 'WithColumns': {
        const aliases = plan.columns.map(({ name, value, metadata }) => ({
          expr: exprs.one(value),
          name: [name],
          metadata: metadata && JSON.stringify(metadata),
        }))
        return { withColumns: { input, aliases } }
      }
      case 'RenameColumns':
        return {
          withColumnsRenamed: {
            input,
            renames: plan.renames.map(([colName, newColName]) => ({ colName, newColName })),
          },
        }
      case 'DropColumns':
        return { drop: { input, columns: exprs.all(plan.columns), columnNames: plan.names } }
      case 'ToDF':
        return { toDf: { input, columnNames: plan.names } }
      case 'ToSchema':
        return { toSchema: { input, schema: typeMessage(plan.schema) } }
      case 'Where':
        return { filter: { input, condition: exprs.one(plan.condition) } }
      case 'GroupBy':
        return { aggregate: { input, ...this.#grouping(plan, exprs) } }
      case 'PivotValues':
        return { project: { input, expressions: [exprs.one(plan.column)] } }
      case 'OrderBy':
        return { sort: { input, order: plan.order.map((order) => exprs.sortOrder(order)), isGlobal: plan.global } }
      case 'Deduplicate':
        if (plan.names?.length === 0) return keepingOneRow(input)
        return { deduplicate: { input, columnNames: plan.names, allColumnsAsKeys: !plan.names } }
      case 'Limit':
        return { limit: { input, limit: rowCount(this.#constant(plan.count).value) } }
      case 'Offset':
        return { offset: { input, offset: rowCount(this.#constant(plan.count).value) } }
      case 'Tail':
        return { tail: { input, limit: rowCount(plan.count) } }
      case 'Sample': {
        const { lowerBound, upperBound, withReplacement, seed, deterministicOrder } = plan
        return { sample: { input, lowerBound, upperBound, withReplacement, seed, deterministicOrder } }
      }
      case 'Repartition':
        if (plan.keys.length === 0) return { repartition: { input, numPartitions: plan.numPartitions, shuffle: true } }
        return {
          repartitionByExpression: { input, partitionExprs: exprs.all(plan.keys), numPartitions: plan.numPartitions },
        }
      case 'Coalesce':
        return { repartition: { input, numPartitions: plan.numPartitions, shuffle: false } }
      case 'SubqueryAlias':
        return { subqueryAlias: { input, alias: plan.alias } }
      case 'Hint':
        return { hint: { input, name: plan.name, parameters: exprs.all(plan.parameters) } }
      case 'Unpivot': {
        const values = plan.values && { values: exprs.all(plan.values.flatMap(({ columns }) => columns)) }
        const names = { variableColumnName: plan.variableColumn, valueColumnName: plan.valueColumns[0] }
        return { unpivot: { input, ids: exprs.all(plan.ids), values, ...names } }
      }
      case 'Observe':
        return { collectMetrics: { input, name: plan.name, metrics: exprs.all(plan.metrics) } }
      case 'MapBatches':
        throw needsJavaScript(plan.keys ? 'applyInArrow' : 'mapInArrow', 'rows')
      case 'Having':
      case 'LateralView':
      case 'With':
        throw onlyInSql(plan.kind)
      default:
        return frameOperationMessage(plan, input, exprs, (expr) => this.#constant(expr))
    }
  }

  #join(plan: UnresolvedJoin, exprs: ExpressionTranslator): Relation {
    const { joinType, condition, using } = plan
    if (using === 'natural') throw onlyInSql('A natural join')
    const join = {
      left: this.relationOf(plan.left),
      right: this.relationOf(plan.right),
      joinType,
      joinCondition: condition && exprs.one(condition),
    }
    return plan.lateral ? { lateralJoin: join } : { join: { ...join, usingColumns: using } }
  }

  #nearestByJoin(plan: NearestByJoin, exprs: ExpressionTranslator): Relation {
    if (!isAtLeast(this.#host.serverVersion(), 4, 2)) return this.#node(lowerNearestByJoin(plan), exprs)
    const { numResults, mode, direction } = plan
    const sides = { left: this.relationOf(plan.left), right: this.relationOf(plan.right) }
    const joinType = plan.joinType === 'inner' ? 'inner' : 'leftouter'
    return {
      nearestByJoin: { ...sides, rankingExpression: exprs.one(plan.ranking), numResults, joinType, mode, direction },
    }
  }

  #grouping({ grouping, keys, columns, sets, pivot }: GroupBy, exprs: ExpressionTranslator): Message<'Aggregate'> {
    if (grouping === 'all' || grouping === 'implicit') throw onlyInSql(`Grouping by ${grouping}`)
    // Given no values, the server finds them.
    const listed = pivot && !('kind' in pivot.values) ? pivot.values : []
    const values = listed.map((value) => this.#constant(value)).map(({ value, type }) => literalMessage(value, type))
    return {
      groupType: pivot ? 'pivot' : grouping === 'plain' ? 'groupby' : grouping,
      groupingExpressions: exprs.all(keys),
      aggregateExpressions: exprs.all(columns),
      groupingSets: sets?.map((set) => ({ groupingSet: exprs.all(set) })),
      pivot: pivot && { col: exprs.one(pivot.column), values },
    }
  }

  #constant(expr: UnresolvedExpr): UnresolvedLiteral {
    if (expr.kind === 'Alias')
      throw notImplemented('An alias for a pivot value through Spark Connect', 'Rename the column afterwards.')
    return expr.kind === 'Literal' ? expr : this.#host.evaluate(expr)
  }
}

/** The protocol has no way to drop duplicates by no columns, so a constant one stands in. */
function keepingOneRow(input: Uint8Array): Relation {
  const columnNames = ['__flintframe_constant']
  const keyed = { withColumns: { input, aliases: [{ name: columnNames, expr: { literal: { integer: 1 } } }] } }
  return { drop: { input: { deduplicate: { input: keyed, columnNames } }, columnNames } }
}

function readMessage({ format, paths, schema, predicates, options }: Read): Relation {
  const text = schema && JSON.stringify(typeToJson(schema))
  return { read: { dataSource: { format, paths, options: toEntries(options), predicates, schema: text } } }
}

function sqlMessage({ text, args }: Sql, exprs: ExpressionTranslator): Message<'Sql'> {
  const given = [...args].map(([key, value]) => ({ key, value: exprs.one(value) }))
  return {
    query: text,
    namedArguments: given.flatMap(({ key, value }) => (typeof key === 'string' ? [{ key, value }] : [])),
    posArguments: given.flatMap(({ key, value }) => (typeof key === 'number' ? [value] : [])),
  }
}

/** The server would read only the low 32 bits. */
function rowCount(count: unknown): number {
  if (count === (Number(count) | 0)) return count as number
  throw new IllegalArgumentException(
    'INVALID_LIMIT_LIKE_EXPRESSION.DATA_TYPE',
    `A row count must be an int, not ${String(count)}.`,
  )
}
