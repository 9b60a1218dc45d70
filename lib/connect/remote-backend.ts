import { notImplemented } from '../data/errors/exceptions'
import type { StructType } from '../data/types/data-types'
import type { Value } from '../data/values/engine-values'
import { rowsOf, type Batch } from '../data/vectors/vector'
import type { Backend, ExplainMode } from '../plan/backend'
import type { CatalogRequest } from '../plan/catalog-request'
import type { Command, StorageFlags } from '../plan/command'
import type { UnresolvedExpr, UnresolvedLiteral } from '../plan/unresolved-expression'
import type { LocalData, Observe, Sql, UnresolvedPlan } from '../plan/unresolved-plan'
import type { Client, ExecuteResponse } from './connect-client'
import { rowsRelation, slicedPlan } from './local-rows'
import { encode } from './protocol/codec'
import type { Message } from './protocol/messages'
import { needsJavaScript } from './refusals'
import { RemoteSettings } from './remote-settings'
import { ResultReader } from './result-reader'
import { isAtLeast } from './server-versions'
import { catalogRelation, checkNoVariables, olderCatalogStatement } from './translate/translate-catalog'
import { commandMessage } from './translate/translate-commands'
import { valueOfLiteral } from './translate/translate-literals'
import { RelationTranslator } from './translate/translate-relations'
import { typeOfMessage } from './translate/translate-types'

const NOT_STORED: StorageFlags = {
  useDisk: false,
  useMemory: false,
  useOffHeap: false,
  deserialized: false,
  replication: 1,
}

const VIEW_TYPES: readonly Value[] = ['VIEW', 'TEMPORARY']

/** The second back end: a session on a Spark cluster. */
export class RemoteBackend implements Backend {
  readonly settings: RemoteSettings
  readonly #client: Client
  readonly #translator: RelationTranslator
  readonly #schemas = new WeakMap<UnresolvedPlan, StructType>()
  readonly #observers = new Map<string, { readonly plan: Observe; values?: readonly Message<'Literal'>[] }>()

  constructor(client: Client) {
    this.#client = client
    this.settings = new RemoteSettings(client)
    this.#translator = new RelationTranslator({
      rowsRelation: (rows) => this.#rowsRelation(rows),
      evaluate: (expr) => this.#evaluate(expr),
      serverVersion: () => client.serverVersion,
    })
  }

  schemaOf(plan: UnresolvedPlan): StructType {
    const known = this.#schemas.get(plan)
    if (known) return known
    const answer = this.#client.analyze({ schema: { plan: this.#planOf(plan) } })
    const schema = typeOfMessage(answer.schema?.schema) as StructType
    this.#schemas.set(plan, schema)
    if (plan.kind === 'Observe') this.#observers.set(plan.name, { plan })
    return schema
  }

  /** The server fills in its own. */
  fillSettings(text: string): string {
    return text
  }

  sql(statement: Sql): UnresolvedPlan {
    this.settings.forget()
    const responses = this.#run({ sqlCommand: { input: this.#translator.relationOf(statement) } })
    const result = responses.find(({ sqlCommandResult }) => sqlCommandResult)?.sqlCommandResult?.relation
    return result ? this.#translator.adopt(result) : statement
  }

  collect(plan: UnresolvedPlan): Batch[] {
    return this.#client.run(this.#planOf(plan), (responses) => [...this.#batches(plan, responses)])
  }

  async collectAsync(plan: UnresolvedPlan, signal?: AbortSignal): Promise<Batch[]> {
    const batches: Batch[] = []
    for await (const batch of this.iterateAsync(plan, signal)) batches.push(batch)
    return batches
  }

  iterate(plan: UnresolvedPlan): Iterable<Batch> {
    return this.#batches(plan, this.#client.stream(this.#planOf(plan)))
  }

  async *iterateAsync(plan: UnresolvedPlan, signal?: AbortSignal): AsyncIterable<Batch> {
    const reader = new ResultReader(this.#schemas.get(plan))
    for await (const response of this.#client.streamAsync(this.#planOf(plan), signal))
      yield* reader.batchesOf(this.#noted(response))
  }

  catalog(request: CatalogRequest): readonly (readonly Value[])[] {
    checkNoVariables(request)
    if (!isAtLeast(this.#client.serverVersion, 4, 2)) {
      const text = olderCatalogStatement(request)
      if (text) return this.collect(this.sql({ kind: 'Sql', text, args: new Map() })).flatMap(rowsOf)
      if (request.kind === 'listViews')
        return this.catalog({ ...request, kind: 'listTables' }).filter((row) => VIEW_TYPES.includes(row[4]))
    }
    const reader = new ResultReader(undefined)
    return this.#client.run({ root: catalogRelation(request) }, (responses) =>
      Array.from(responses, (response) => reader.batchesOf(response).flatMap(rowsOf)).flat(),
    )
  }

  execute(command: Command): void {
    if (command.kind === 'RegisterFunction') throw needsJavaScript(`The UDF ${command.name}`, 'function')
    const relation = this.#translator.relationOf(command.input)
    if (command.kind === 'Persist')
      this.#client.analyze({ persist: { relation, storageLevel: flagsOf(command.level) } })
    else if (command.kind === 'Unpersist') this.#client.analyze({ unpersist: { relation, blocking: true } })
    else this.#run(commandMessage(command, relation))
  }

  async executeAsync(command: Command, signal?: AbortSignal): Promise<void> {
    if (command.kind !== 'Write') return this.execute(command)
    const plan = { command: commandMessage(command, this.#translator.relationOf(command.input)) }
    for await (const response of this.#client.streamAsync(plan, signal)) this.#noted(response)
  }

  explain(plan: UnresolvedPlan, explainMode: ExplainMode): string {
    if (explainMode === 'partitions')
      throw notImplemented("explain('partitions') through Spark Connect", 'Look for Exchange in explain().')
    return this.#client.analyze({ explain: { plan: this.#planOf(plan), explainMode } }).explain?.explainString ?? ''
  }

  checkpoint(plan: UnresolvedPlan, local: boolean, eager: boolean): UnresolvedPlan {
    const relation = this.#checkpointed(plan, local, eager)
    return this.#translator.adopt(encode('Relation', relation), relation.cachedRemoteRelation?.relationId)
  }

  dropCheckpoint(checkpoint: UnresolvedPlan): void {
    if (checkpoint.kind !== 'ServerRelation') return
    this.#run({ removeCachedRemoteRelationCommand: { relation: { relationId: checkpoint.relationId } } })
  }

  storageLevelOf(plan: UnresolvedPlan): StorageFlags | undefined {
    const answer = this.#client.analyze({ getStorageLevel: { relation: this.#translator.relationOf(plan) } })
    const level = { ...NOT_STORED, ...answer.getStorageLevel?.storageLevel }
    return level.useDisk || level.useMemory || level.useOffHeap ? level : undefined
  }

  inputFiles(plan: UnresolvedPlan): string[] {
    return [...(this.#client.analyze({ inputFiles: { plan: this.#planOf(plan) } }).inputFiles?.files ?? [])]
  }

  isLocal(plan: UnresolvedPlan): boolean {
    return this.#client.analyze({ isLocal: { plan: this.#planOf(plan) } }).isLocal?.isLocal ?? false
  }

  sameSemantics(a: UnresolvedPlan, b: UnresolvedPlan): boolean {
    const plans = { targetPlan: this.#planOf(a), otherPlan: this.#planOf(b) }
    return this.#client.analyze({ sameSemantics: plans }).sameSemantics?.result ?? false
  }

  semanticHash(plan: UnresolvedPlan): number {
    return this.#client.analyze({ semanticHash: { plan: this.#planOf(plan) } }).semanticHash?.result ?? 0
  }

  observed({ name }: Observe): { readonly schema: StructType; readonly values: readonly Value[] } | undefined {
    const { plan, values } = this.#observers.get(name) ?? {}
    if (!plan || !values) return undefined
    const schema = this.schemaOf({
      kind: 'GroupBy',
      child: plan.child,
      grouping: 'plain',
      keys: [],
      columns: plan.metrics,
    })
    return { schema, values: schema.fields.map(({ type }, i) => valueOfLiteral(values[i], type)) }
  }

  stop(): void {
    this.#client.close({ release: true })
  }

  #planOf(plan: UnresolvedPlan): Message<'Plan'> {
    return { root: this.#translator.relationOf(plan) }
  }

  #run(command: Message<'Command'>): ExecuteResponse[] {
    return this.#client.run({ command }, (responses) => Array.from(responses, (response) => this.#noted(response)))
  }

  *#batches(plan: UnresolvedPlan, responses: Iterable<ExecuteResponse>): Iterable<Batch> {
    const reader = new ResultReader(this.#schemas.get(plan))
    for (const response of responses) yield* reader.batchesOf(this.#noted(response))
  }

  /** Keeps the response's observed metrics. */
  #noted(response: ExecuteResponse): ExecuteResponse {
    for (const { name = '', values } of response.observedMetrics ?? []) {
      const observer = this.#observers.get(name)
      if (observer && values) observer.values = values
    }
    return response
  }

  #checkpointed(plan: UnresolvedPlan, local: boolean, eager: boolean): Message<'Relation'> {
    const responses = this.#run({ checkpointCommand: { relation: this.#translator.relationOf(plan), local, eager } })
    const result = responses.find(({ checkpointCommandResult }) => checkpointCommandResult)?.checkpointCommandResult
    return { cachedRemoteRelation: result?.relation }
  }

  /** The checkpoint hides how the slices were made from the optimizer, and makes them one RDD for every later query. */
  #rowsRelation(rows: LocalData): Message<'Relation'> {
    if (rows.slices && rows.schema.fields.length > 0)
      return this.#checkpointed(slicedPlan(rows, rows.slices), true, false)
    return rowsRelation(rows, this.#client, this.settings)
  }

  #evaluate(expr: UnresolvedExpr): UnresolvedLiteral {
    const plan: UnresolvedPlan = { kind: 'Select', child: { kind: 'OneRow' }, columns: [expr] }
    const [{ type }] = this.schemaOf(plan).fields
    return { kind: 'Literal', type, value: this.collect(plan).flatMap(rowsOf)[0][0] }
  }
}

function flagsOf({ useDisk, useMemory, useOffHeap, deserialized, replication }: StorageFlags): StorageFlags {
  return { useDisk, useMemory, useOffHeap, deserialized, replication }
}
