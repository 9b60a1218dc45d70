import assert from 'node:assert/strict'
import { useCommand } from './support.mjs'

describe('flintframe shell', () => {
  const { run, prompt } = useCommand({ 'sales.csv': 'item,amount\ntea,3\njam,4\n' })
  const POOL = ['-c', 'flintframe.scheduler.inlineBytes=-1', '--master', 'local[2]']

  it('sends what was defined at the prompt to the workers', async () => {
    const shell = prompt(['shell', ...POOL])
    await shell.type('', /flintframe> /)
    await shell.type("const rate = 10; const threads = require('node:worker_threads'); 'a' + 1\r", /'a1'/)
    await shell.type(
      "function scaled(n) { return Row({ n: n * rate, onWorker: threads.threadId > 0 }) }; 'b' + 1\r",
      /'b1'/,
    )
    await shell.type('sc.parallelize([4]).map(scaled).collect()\r', /Row\(n=40, onWorker=(true|True)\)/)
    await shell.type("await spark.range(5).select(F.udf((n) => n * rate, 'long')('id')).tail(1)\r", /=40\)/)
    assert.equal(await shell.leave(), 0)
  })

  it('shows an error without our stack, and goes on', async () => {
    const shell = prompt(['shell'])
    await shell.type('', /flintframe> /)
    const printed = await shell.type("spark.range(1).select('di')\r", /UNRESOLVED_COLUMN[^]*flintframe> /)
    assert.doesNotMatch(printed, / at .*\.js/)
    await shell.type('spark.range(1)\r', /DataFrame\[id: bigint\]/)
    await shell.leave()
  })

  it('completes functions, methods after a call, columns and tables', async () => {
    const shell = prompt(['shell', '-t', 'sales.csv'])
    await shell.type('', /flintframe> /)
    await shell.type("const df = spark.table('sales').withColumnRenamed('item', 'product'); 6 * 7\r", /42/)
    for (const [typed, rest] of [
      ['F.spark_part', /ition_id/],
      ['df.limit(1).showPart', /itions/],
      ["df.select('amount', 'prod", /uct/],
      ["spark.sql('SELECT * FROM sal", /es/],
    ]) {
      await shell.type(`\x15${typed}`, new RegExp(typed.slice(-3)))
      await shell.type('\t', rest)
    }
    await shell.type('\x15', /> /)
    await shell.leave()
  })

  it('remembers lines from one run to the next', async () => {
    for (const keys of ['111 * 3\r', '\x1b[A\r']) {
      const shell = prompt(['shell'])
      await shell.type('', /flintframe> /)
      await shell.type(keys, /333/)
      await shell.leave()
    }
  })

  it('runs piped input as one program, whose failure is its status', async () => {
    const program = "console.log(await spark\n.table('sales')\n.countAsync())\nspark.table('nope')\nconsole.log('on')"
    const { stdout, stderr, status } = await run(['shell', '-t', 'sales.csv'], program)
    assert.deepEqual([stdout, status], ['2\n', 1])
    assert.match(stderr, /^AnalysisException: \[TABLE_OR_VIEW_NOT_FOUND\]/)
  })

  it('refuses a master together with a remote', async () => {
    const { stderr, status } = await run(['shell', '--master', 'local', '--remote', 'sc://'])
    assert.match(stderr, /not both/)
    assert.equal(status, 2)
  })
})
