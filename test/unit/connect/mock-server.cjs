// A Spark Connect server that misbehaves on request. It has a thread of its own, since the test's thread blocks.
const { once } = require('node:events')
const { Worker, parentPort } = require('node:worker_threads')
const grpc = require('@grpc/grpc-js')
const { toArrowStream } = require('../../../dist/connect/arrow-stream.js')
const { decode, encode } = require('../../../dist/connect/protocol/codec.js')
const { toEntries } = require('../../../dist/connect/protocol/messages.js')
const { METHODS, SERVICE } = require('../../../dist/connect/protocol/service-messages.js')
const { typeMessage } = require('../../../dist/connect/translate/translate-types.js')
const T = require('../../../dist/data/types/data-types.js')
const { batchOf } = require('../../../dist/data/vectors/vector-from-values.js')
const { startPingGuard } = require('./ping-guard.cjs')

/** `script` chooses the misbehaviour: see `serve`. Every query gives a row a batch, with ids from 0. */
exports.startMockServer = async (script = {}) => {
  const worker = new Worker(__filename)
  const ask = async (message) => (worker.postMessage(message), (await once(worker, 'message'))[0])
  const port = await ask(script)
  return { url: `sc://127.0.0.1:${port}`, log: () => ask('log'), stop: () => worker.terminate() }
}

const SCHEMA = T.structType([T.field('id', T.INT), T.field('padding', T.STRING)])

function sparkError(errorClass, details, classes = ['org.apache.spark.SparkSQLException'], extra = {}) {
  const info = encode('ErrorInfo', { metadata: toEntries({ errorClass, classes: JSON.stringify(classes), ...extra }) })
  const metadata = new grpc.Metadata()
  metadata.set(
    'grpc-status-details-bin',
    encode('Status', { details: [{ typeUrl: 'type.googleapis.com/google.rpc.ErrorInfo', value: info }] }),
  )
  return { code: grpc.status.INTERNAL, details: `[${errorClass}] ${details}`, metadata }
}

function serve({
  batches = 3,
  padding = 0,
  perStream = Infinity,
  breaks,
  stalls,
  forgets,
  skips,
  lostRequests = 0,
  busyCalls = 0,
  failure,
  restarts,
  rejectsToken,
  leastPingGapMs,
  tooLarge,
}) {
  const log = { calls: [], sent: 0, goaways: 0 }
  const operations = new Set()
  const unavailable = { code: grpc.status.UNAVAILABLE, details: 'busy' }
  const responseAt = (index) => {
    if (index === 0) return { schema: typeMessage(SCHEMA) }
    if (index > batches) return { resultComplete: {} }
    const data = toArrowStream(SCHEMA, batchOf([T.INT, T.STRING], [[index - 1, 'x'.repeat(padding)]]))
    return { arrowBatch: { data, rowCount: 1, startOffset: index - 1 } }
  }
  const stream = async (call, from) => {
    for (let index = from; index <= batches + 1 && !call.cancelled; index++) {
      if (index - from === perStream) return breaks ? call.emit('error', unavailable) : call.end()
      if (index === stalls) return
      if (leastPingGapMs && index === 2 && log.goaways < 3) return
      if (index === skips) continue
      log.sent++
      if (!call.write({ ...responseAt(index), responseId: String(index) })) await once(call, 'drain')
    }
    call.end()
  }
  const done = (_, reply) => reply(null, {})
  const handlers = {
    AnalyzePlan({ request, metadata }, reply) {
      if (rejectsToken)
        return reply({ code: grpc.status.UNAUTHENTICATED, details: `Bad ${metadata.get('authorization')}` })
      if (request.sparkVersion) return reply(null, { sparkVersion: { version: '4.9.9' }, serverSideSessionId: 'first' })
      if (tooLarge) return reply({ code: grpc.status.RESOURCE_EXHAUSTED, details: 'gRPC message exceeds maximum size' })
      if (busyCalls-- > 0) return reply(unavailable)
      if (failure) return reply(sparkError(failure.condition, 'Cut short...', failure.classes, { errorId: 'e1' }))
      reply(null, { schema: { schema: typeMessage(SCHEMA) }, serverSideSessionId: restarts ? 'second' : 'first' })
    },
    ExecutePlan(call) {
      if (lostRequests-- > 0) return call.emit('error', unavailable)
      if (!forgets) operations.add(call.request.operationId)
      return stream(call, 0)
    },
    ReattachExecute(call) {
      const { operationId, lastResponseId = -1 } = call.request
      if (operations.has(operationId)) return stream(call, Number(lastResponseId) + 1)
      call.emit('error', sparkError('INVALID_HANDLE.OPERATION_NOT_FOUND', 'Unknown.'))
    },
    FetchErrorDetails: (_, reply) =>
      reply(null, {
        errors: [
          { message: 'The whole story.', sparkThrowable: { messageParameters: toEntries({ objectName: 'x' }) } },
        ],
      }),
    Config: done,
    Interrupt: done,
    ReleaseExecute: done,
    ReleaseSession: done,
  }
  const server = new grpc.Server()
  for (const [method, handler] of Object.entries(handlers)) {
    const [request, response] = METHODS[method]
    const logged = (call, reply) => {
      log.calls.push({ method, request: call.request, headers: call.metadata.getMap() })
      handler(call, reply)
    }
    const type = response === 'ExecuteResponse' ? 'serverStream' : 'unary'
    server.register(
      `/${SERVICE}/${method}`,
      logged,
      (message) => encode(response, message),
      (bytes) => decode(request, bytes),
      type,
    )
  }
  parentPort.on('message', () => parentPort.postMessage(log))
  server.bindAsync('127.0.0.1:0', grpc.ServerCredentials.createInsecure(), async (_, port) =>
    parentPort.postMessage(leastPingGapMs ? await startPingGuard(port, leastPingGapMs, () => log.goaways++) : port),
  )
}

if (require.main === module) parentPort.once('message', serve)
