import type { Declarations } from './declaration'

const CALLER = { sessionId: [1, 'string'], userContext: [2, 'User'] } as const

/** Requests, responses and errors. */
export const SERVICE_MESSAGES = {
  User: { userId: [1, 'string'] },

  AnalyzeRequest: {
    ...CALLER,
    clientType: [3, 'string'],
    schema: [4, 'AboutPlan'],
    explain: [5, 'Explain'],
    isLocal: [7, 'AboutPlan'],
    inputFiles: [9, 'AboutPlan'],
    sparkVersion: [10, 'Empty'],
    sameSemantics: [12, 'TwoPlans'],
    semanticHash: [13, 'AboutPlan'],
    persist: [14, 'Persist'],
    unpersist: [15, 'Unpersist'],
    getStorageLevel: [16, 'AboutRelation'],
    clientObservedServerSideSessionId: [17, 'string'],
  },
  AboutPlan: { plan: [1, 'Plan'] },
  AboutRelation: { relation: [1, 'Relation'] },
  TwoPlans: { targetPlan: [1, 'Plan'], otherPlan: [2, 'Plan'] },
  Explain: { plan: [1, 'Plan'], explainMode: [2, { simple: 1, extended: 2, codegen: 3, cost: 4, formatted: 5 }] },
  Persist: { relation: [1, 'Relation'], storageLevel: [2, 'StorageLevel'] },
  Unpersist: { relation: [1, 'Relation'], blocking: [2, 'bool'] },
  StorageLevel: {
    useDisk: [1, 'bool'],
    useMemory: [2, 'bool'],
    useOffHeap: [3, 'bool'],
    deserialized: [4, 'bool'],
    replication: [5, 'int32'],
  },
  AnalyzeResponse: {
    schema: [2, 'SchemaAnswer'],
    explain: [3, 'ExplainAnswer'],
    isLocal: [5, 'IsLocalAnswer'],
    inputFiles: [7, 'FilesAnswer'],
    sparkVersion: [8, 'VersionAnswer'],
    sameSemantics: [10, 'SameAnswer'],
    semanticHash: [11, 'HashAnswer'],
    getStorageLevel: [14, 'LevelAnswer'],
    serverSideSessionId: [15, 'string'],
  },
  SchemaAnswer: { schema: [1, 'Type'] },
  ExplainAnswer: { explainString: [1, 'string'] },
  IsLocalAnswer: { isLocal: [1, 'bool'] },
  FilesAnswer: { files: [1, 'string', 'repeated'] },
  VersionAnswer: { version: [1, 'string'] },
  SameAnswer: { result: [1, 'bool'] },
  HashAnswer: { result: [1, 'int32'] },
  LevelAnswer: { storageLevel: [1, 'StorageLevel'] },

  ExecuteRequest: {
    ...CALLER,
    plan: [3, 'Plan'],
    clientType: [4, 'string'],
    requestOptions: [5, 'ExecuteOption', 'repeated'],
    operationId: [6, 'string'],
    clientObservedServerSideSessionId: [8, 'string'],
  },
  ExecuteOption: { reattachOptions: [1, 'ReattachOption'] },
  ReattachOption: { reattachable: [1, 'bool'] },
  ReattachRequest: {
    ...CALLER,
    operationId: [3, 'string'],
    clientType: [4, 'string'],
    lastResponseId: [5, 'string'],
    clientObservedServerSideSessionId: [6, 'string'],
  },
  ExecuteResponse: {
    arrowBatch: [2, 'ArrowBatch'],
    sqlCommandResult: [5, 'SqlResult'],
    observedMetrics: [6, 'Observed', 'repeated'],
    schema: [7, 'Type'],
    responseId: [13, 'string'],
    resultComplete: [14, 'Empty'],
    serverSideSessionId: [15, 'string'],
    checkpointCommandResult: [19, 'CheckpointResult'],
  },
  ArrowBatch: { rowCount: [1, 'int64'], data: [2, 'bytes'], startOffset: [3, 'int64'] },
  // A relation, left encoded: it is only ever sent back.
  SqlResult: { relation: [1, 'bytes'] },
  CheckpointResult: { relation: [1, 'KeptRelation'] },
  Observed: { name: [1, 'string'], values: [2, 'Literal', 'repeated'] },
  ReleaseRequest: {
    ...CALLER,
    operationId: [3, 'string'],
    clientType: [4, 'string'],
    releaseAll: [5, 'Empty'],
    releaseUntil: [6, 'ResponseId'],
  },
  ResponseId: { responseId: [1, 'string'] },
  InterruptRequest: {
    ...CALLER,
    clientType: [3, 'string'],
    interruptType: [4, { operation_id: 3 }],
    operationId: [6, 'string'],
  },
  EndSessionRequest: { ...CALLER, clientType: [3, 'string'] },

  ConfigRequest: {
    ...CALLER,
    operation: [3, 'ConfigOperation'],
    clientType: [4, 'string'],
    clientObservedServerSideSessionId: [8, 'string'],
  },
  ConfigOperation: {
    set: [1, 'SetConfig'],
    getOption: [4, 'Keys'],
    getAll: [5, 'Empty'],
    unset: [6, 'Keys'],
    isModifiable: [7, 'Keys'],
  },
  SetConfig: { pairs: [1, 'TextEntry', 'repeated'], silent: [2, 'bool'] },
  Keys: { keys: [1, 'string', 'repeated'] },
  ConfigResponse: {
    pairs: [2, 'TextEntry', 'repeated'],
    warnings: [3, 'string', 'repeated'],
    serverSideSessionId: [4, 'string'],
  },

  UploadRequest: {
    ...CALLER,
    batch: [3, 'SmallUploads'],
    beginChunk: [4, 'UploadStart'],
    chunk: [5, 'Chunk'],
    clientType: [6, 'string'],
    clientObservedServerSideSessionId: [7, 'string'],
  },
  SmallUploads: { artifacts: [1, 'SmallUpload', 'repeated'] },
  SmallUpload: { name: [1, 'string'], data: [2, 'Chunk'] },
  UploadStart: { name: [1, 'string'], totalBytes: [2, 'int64'], numChunks: [3, 'int64'], initialChunk: [4, 'Chunk'] },
  Chunk: { data: [1, 'bytes'], crc: [2, 'int64'] },
  UploadResponse: { artifacts: [1, 'Uploaded', 'repeated'], serverSideSessionId: [3, 'string'] },
  Uploaded: { isCrcSuccessful: [2, 'bool'] },

  ErrorRequest: { ...CALLER, errorId: [3, 'string'], clientType: [4, 'string'] },
  ErrorResponse: { rootErrorIdx: [1, 'int32'], errors: [2, 'ServerError', 'repeated'] },
  ServerError: { message: [2, 'string'], sparkThrowable: [5, 'Condition'] },
  Condition: { errorClass: [1, 'string'], messageParameters: [2, 'TextEntry', 'repeated'] },

  // gRPC's own, which come in the trailers of a failed call.
  Status: { details: [3, 'Any', 'repeated'] },
  Any: { typeUrl: [1, 'string'], value: [2, 'bytes'] },
  ErrorInfo: { metadata: [3, 'TextEntry', 'repeated'] },
  RetryInfo: { retryDelay: [1, 'Duration'] },
  Duration: { seconds: [1, 'int64'], nanos: [2, 'int32'] },
} as const satisfies Declarations

export const SERVICE = 'spark.connect.SparkConnectService'

/** Each method's request and response. */
export const METHODS = {
  AnalyzePlan: ['AnalyzeRequest', 'AnalyzeResponse'],
  ExecutePlan: ['ExecuteRequest', 'ExecuteResponse'],
  ReattachExecute: ['ReattachRequest', 'ExecuteResponse'],
  ReleaseExecute: ['ReleaseRequest', 'Empty'],
  Interrupt: ['InterruptRequest', 'Empty'],
  ReleaseSession: ['EndSessionRequest', 'Empty'],
  Config: ['ConfigRequest', 'ConfigResponse'],
  AddArtifacts: ['UploadRequest', 'UploadResponse'],
  FetchErrorDetails: ['ErrorRequest', 'ErrorResponse'],
} as const
