import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { inspect } from 'node:util'
import { AnalysisException, ParseException, SparkSession, functions as F } from 'flintframe'
import { startMockServer } from './mock-server.cjs'

describe('the Spark Connect protocol, against a mock server', () => {
  let server, spark

  async function start(script, parameters = '', settings = {}) {
    server = await startMockServer(script)
    spark = SparkSession.builder
      .remote(server.url + parameters)
      .config({ map: settings })
      .getOrCreate()
  }

  const idsOf = (rows) => rows.map((row) => row.id)
  const upTo = (count) => Array.from({ length: count }, (_, i) => i)
  const callsOf = async (method) => (await server.log()).calls.filter((call) => call.method === method)

  async function untilCalled(method, test = () => true) {
    while (!(await callsOf(method)).some(({ request }) => test(request))) await sleep(10)
  }

  function script(source) {
    const program = `const spark = require('flintframe').SparkSession.builder.getOrCreate();${source}`
    const child = spawn(process.execPath, ['-e', program], { env: { ...process.env, SPARK_REMOTE: server.url } })
    let output = ''
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text))
    return { child, ended: once(child, 'close').then(([code]) => ({ code, output: output.trim() })) }
  }

  afterEach(async () => {
    spark?.stop()
    await server.stop()
    spark = undefined
  })

  it('sends the token, the user and other parameters, and releases what it has read', async () => {
    await start({}, '/;token=s3cret;user_id=ann;x-cluster=a%20b')
    assert.equal(spark.version, '4.9.9')
    assert.deepEqual(idsOf(spark.table('t').collect()), [0, 1, 2])
    await untilCalled('ReleaseExecute', (request) => request.releaseAll)
    await untilCalled('ReleaseExecute', (request) => request.releaseUntil?.responseId === '2')
    spark.stop()
    const { calls } = await server.log()
    assert.equal(calls.at(-1).method, 'ReleaseSession')
    for (const { headers, request } of calls) {
      assert.deepEqual(
        [headers.authorization, headers['x-cluster'], request.userContext.userId],
        ['Bearer s3cret', 'a b', 'ann'],
      )
      assert.doesNotMatch(JSON.stringify(request), /s3cret/)
    }
    assert.throws(() => spark.range(1), { condition: 'SESSION_STOPPED' })
  })

  it('keeps the token out of errors, even when the server repeats it', async () => {
    const error = await start({ rejectsToken: true }, '/;token=s3cret').catch((thrown) => thrown)
    assert.equal(error.condition, 'CONNECT_ACCESS_DENIED')
    assert.doesNotMatch(inspect(error, { showHidden: true, depth: 9 }), /s3cret/)
  })

  for (const breaks of [false, true]) {
    it(`takes up a stream that ${breaks ? 'breaks' : 'ends early'}, with no row lost or doubled`, async () => {
      await start({ batches: 11, perStream: 3, breaks })
      assert.deepEqual(idsOf(spark.table('t').collect()), upTo(11))
      assert.deepEqual(idsOf(await spark.table('t').collectAsync()), upTo(11))
      assert.equal((await callsOf('ExecutePlan')).length, 2)
    })
  }

  it('sends a plan again only if the server never got it', async () => {
    await start({ lostRequests: 2 })
    assert.deepEqual(idsOf(spark.table('t').collect()), [0, 1, 2])
    assert.equal(new Set((await callsOf('ExecutePlan')).map(({ request }) => request.operationId)).size, 1)
  })

  it('does not start again once rows have come', async () => {
    await start({ perStream: 2, forgets: true })
    assert.throws(() => spark.table('t').collect(), { condition: 'RESPONSE_ALREADY_RECEIVED' })
    assert.equal((await callsOf('ExecutePlan')).length, 1)
  })

  it('notices a missing batch', async () => {
    await start({ skips: 2 })
    assert.throws(() => spark.table('t').collect(), { condition: 'CONNECT_RESULT_OUT_OF_ORDER' })
  })

  it('finishes a query although the server objects to its pings, for longer than it would retry', async () => {
    await start({ leastPingGapMs: 1000 }, '/;grpc_keepalive_time_ms=30', { 'flintframe.connect.retrySeconds': 0 })
    assert.deepEqual(idsOf(spark.table('t').collect()), [0, 1, 2])
    assert.ok((await server.log()).goaways >= 3)
  })

  it('does not repeat a request that is too large', async () => {
    await start({ tooLarge: true })
    assert.throws(() => spark.table('t').schema, { condition: 'CONNECT_CALL_FAILED', message: /maximum size/ })
    assert.equal((await callsOf('AnalyzePlan')).filter(({ request }) => request.schema).length, 1)
  })

  it('retries a busy server', async () => {
    await start({ busyCalls: 2 })
    assert.deepEqual(spark.table('t').columns, ['id', 'padding'])
    assert.equal((await callsOf('AnalyzePlan')).length, 4)
  })

  it('gives up on a server that has gone, and on one that was never there', async () => {
    await start({}, '', { 'flintframe.connect.retrySeconds': 1 })
    await server.stop()
    const unreachable = { condition: 'CONNECT_SERVER_UNREACHABLE', message: new RegExp(server.url.slice(5)) }
    assert.throws(() => spark.table('t'), unreachable)
    spark.stop()
    assert.throws(() => SparkSession.builder.remote(server.url).getOrCreate(), unreachable)
  })

  it("checks flintframe's own settings, which the server cannot", async () => {
    await start()
    assert.throws(() => spark.conf.set('flintframe.longAsBigInt', 'perhaps'), { name: 'IllegalArgumentException' })
    assert.throws(() => spark.conf.set('flintframe.connect.retrySeconds', 1), { condition: 'CANNOT_MODIFY_CONFIG' })
  })

  it('notices that the server has restarted', async () => {
    await start({ restarts: true })
    assert.throws(() => spark.table('t'), { condition: 'INVALID_HANDLE.SESSION_CHANGED' })
  })

  it("gives a server's error our class, its whole message and the caller's stack", async () => {
    const classes = [
      'x.Unknown',
      'org.apache.spark.sql.catalyst.parser.ParseException',
      'org.apache.spark.sql.AnalysisException',
    ]
    await start({ failure: { condition: 'PARSE_SYNTAX_ERROR', classes } })
    assert.throws(
      () => spark.table('t'),
      (error) => {
        assert.ok(error instanceof ParseException && error instanceof AnalysisException)
        assert.equal(error.message, '[PARSE_SYNTAX_ERROR] The whole story.')
        assert.deepEqual(error.getMessageParameters(), { objectName: 'x' })
        return error.stack.includes('protocol.test.mjs')
      },
    )
  })

  it('holds the server back for a slow reader, and interrupts it when the reader leaves', async () => {
    await start({ batches: 2000, padding: 100_000 })
    for (const row of spark.table('t').toLocalIterator()) {
      await sleep(300)
      if (row.id === 1) break
    }
    assert.ok((await server.log()).sent < 100)
    assert.equal((await callsOf('Interrupt')).length, 1)
  })

  it('interrupts an aborted query, while blocking calls go on beside it', async () => {
    await start({ stalls: 2 })
    const controller = new AbortController()
    const pending = spark.table('t').collectAsync({ signal: controller.signal })
    await untilCalled('ExecutePlan')
    assert.deepEqual(spark.table('u').columns, ['id', 'padding'])
    controller.abort()
    await assert.rejects(pending, { name: 'AbortError', condition: 'SPARK_JOB_CANCELLED' })
    const [[started], [interrupted]] = [await callsOf('ExecutePlan'), await callsOf('Interrupt')]
    assert.equal(interrupted.request.operationId, started.request.operationId)
  })

  it('refuses JavaScript functions and RDDs at the call that uses them', async () => {
    await start()
    const df = spark.table('t')
    const uses = [
      () => df.select(F.udf((x) => x)('id')),
      () => spark.udf.register('f', (x) => x),
      () => df.rdd.map((row) => row),
      () => df.rdd.glom().map((rows) => rows.length),
      () => df.foreach(() => {}),
      () => df.mapInArrow((batches) => batches, 'id int'),
      () => spark.sparkContext,
    ]
    for (const use of uses) assert.throws(use, { condition: 'NOT_IMPLEMENTED', message: /runs no JavaScript\. Use / })
    assert.throws(() => SparkSession.builder.master('local').remote(server.url).getOrCreate(), {
      condition: 'CANNOT_CONFIGURE_SPARK_CONNECT_MASTER',
    })
  })

  it('lets a script end by itself, with a result half read, and releases its session', async () => {
    server = await startMockServer({ stalls: 2 })
    const { ended } = script("console.log(spark.table('t').toLocalIterator().next().value.id)")
    assert.deepEqual(await ended, { code: 0, output: '0' })
    assert.equal((await callsOf('Interrupt')).length, 1)
    assert.equal((await callsOf('ReleaseSession')).length, 1)
  })

  for (const action of ['collect', 'collectAsync']) {
    it(`interrupts ${action} on Ctrl-C`, async () => {
      server = await startMockServer({ stalls: 2 })
      const { child, ended } = script(
        `(async () => spark.table('t').${action}())().catch((error) => console.log(error.condition))`,
      )
      await untilCalled('ReleaseExecute')
      await sleep(300)
      child.kill('SIGINT')
      assert.deepEqual(await ended, { code: 0, output: 'SPARK_JOB_CANCELLED' })
      assert.equal((await callsOf('Interrupt')).length, 1)
    })
  }
})
