import { AnalysisException, IllegalArgumentException, notImplemented } from '../data/errors/exceptions'
import { closestNames } from '../data/errors/suggestions'
import type { Settings } from './setting'
import { DECLARED_SETTINGS } from './settings/index'

/** SQL settings that tune a cluster, the JVM or Python, and cannot change a result here. They are only stored. */
const CLUSTER_ONLY =
  /^spark\.sql\.(execution|codegen|ui|streaming|hive|pyspark|repl|inMemoryColumnarStorage|artifact|cbo|statistics|thriftServer|(broadcastTimeout|catalogImplementation|debug\.maxToStringFields|maxMetadataStringLength|maxPlanStringLength|\w+\.enableVectorizedReader)$)/

/** Optimizations that change how fast Spark runs a query, but not its rows or their partitions. Stored too. */
const SPEED_ONLY =
  /^spark\.sql\.(optimizer\.(dynamicPartitionPruning\.|runtime\.|runtimeFilter\.|(nestedSchemaPruning\.enabled|maxIterations|windowGroupLimitThreshold|enableJsonExpressionOptimization|optimizeOneRowRelationSubquery\.alwaysInline)$)|analyzer\.singlePassResolver\.|(analyzer\.maxIterations|cteRecursionAnchorRowsLimitToConvertToLocalRelation|constraintPropagation\.enabled|exchange\.reuse|subexpressionElimination\.enabled|\w+\.columnarReaderBatchSize)$)/

/** Settings of which only Spark's default is built. A program may spell that out. */
const DEFAULT_ONLY = new Map([
  ['spark.sql.ansi.enforceReservedKeywords', 'false'],
  ['spark.sql.legacy.allowNegativeScaleOfDecimal', 'false'],
  ['spark.sql.legacy.castComplexTypesToString.enabled', 'false'],
  ['spark.sql.legacy.nullInEmptyListBehavior', 'false'],
  ['spark.sql.legacy.parseQueryWithoutEof', 'false'],
  ['spark.sql.legacy.raiseErrorWithoutErrorClass', 'false'],
  ['spark.sql.legacy.scalarSubqueryAllowGroupByNonEqualityCorrelatedPredicate', 'false'],
  ['spark.sql.legacy.scalarSubqueryCountBugBehavior', 'false'],
  ['spark.sql.optimizer.decorrelateExistsIn.enabled', 'true'],
  ['spark.sql.optimizer.decorrelateExistsSubqueryLegacyIncorrectCountHandling.enabled', 'false'],
  ['spark.sql.optimizer.decorrelateInnerQuery.enabled', 'true'],
  ['spark.sql.optimizer.insertMapSortInDistinctAggregates.enabled', 'true'],
  ['spark.sql.optimizer.optimizeUncorrelatedInSubqueriesInJoinCondition.enabled', 'true'],
  ['spark.sql.optimizer.pullOutNestedDataOuterRefExpressions.enabled', 'true'],
  ['spark.sql.optimizer.scalarSubqueryUseSingleJoin', 'true'],
  ['spark.sql.prioritizeOrdinalResolutionInSort.enabled', 'true'],
  ['spark.sql.retainGroupColumns', 'true'],
  ['spark.sql.storeAssignmentPolicy', 'ansi'],
])

/** A session's settings. Each change makes a new snapshot, so a running query never sees it. */
export class SettingsStore {
  #snapshot: Settings
  readonly #initial: Settings

  constructor(initial: Settings = {}) {
    for (const [key, value] of Object.entries(initial)) checkSetting(key, value)
    this.#snapshot = this.#initial = { ...initial }
  }

  get snapshot(): Settings {
    return this.#snapshot
  }

  /** The value, else the default, else `undefined`. */
  get(key: string): string | undefined {
    return Object.hasOwn(this.#snapshot, key) ? this.#snapshot[key] : (DECLARED_SETTINGS.get(key)?.default ?? undefined)
  }

  set(key: string, value: string): void {
    checkModifiable(key)
    checkSetting(key, value)
    this.#snapshot = { ...this.#snapshot, [key]: value }
  }

  /** Goes back to what the session started with: for one key, or for all. */
  reset(key?: string): void {
    if (key === undefined) this.#snapshot = this.#initial
    else if (Object.hasOwn(this.#initial, key)) this.set(key, this.#initial[key])
    else this.unset(key)
  }

  unset(key: string): void {
    checkModifiable(key)
    this.#snapshot = Object.fromEntries(Object.entries(this.#snapshot).filter(([other]) => other !== key))
  }
}

export function isModifiable(key: string): boolean {
  const setting = DECLARED_SETTINGS.get(key)
  return setting !== undefined && !setting.static
}

export function checkModifiable(key: string): void {
  if (!DECLARED_SETTINGS.get(key)?.static) return
  const condition = key.startsWith('spark.sql.') ? 'CANNOT_MODIFY_STATIC_CONFIG' : 'CANNOT_MODIFY_CONFIG'
  throw new AnalysisException(condition, `${key} is fixed once the session has started. Set it on the builder.`)
}

export function checkSetting(key: string, value: string): void {
  const setting = DECLARED_SETTINGS.get(key)
  if (setting === undefined) {
    if (!/^(spark\.sql|flintframe)\./.test(key) || CLUSTER_ONLY.test(key) || SPEED_ONLY.test(key)) return
    if (DEFAULT_ONLY.get(key) === value.toLowerCase()) return
    if (DEFAULT_ONLY.has(key))
      throw notImplemented(`The setting ${key}=${value}`, `It is always ${DEFAULT_ONLY.get(key)}.`)
    const nearest = closestNames(key, DECLARED_SETTINGS.keys(), 3).join(', ')
    throw notImplemented(`The setting ${key}`, `The nearest settings are ${nearest}.`)
  }
  if (setting.type.parse(value) === undefined) {
    const reason = setting.type.reason?.(value) ?? 'TYPE_MISMATCH'
    const message = `'${value}' is not a valid value for ${key}: it must be ${setting.type.expected}.`
    throw new IllegalArgumentException(`INVALID_CONF_VALUE.${reason}`, message)
  }
}
