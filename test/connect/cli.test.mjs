import assert from 'node:assert/strict'
import { join } from 'node:path'
import { useCommand } from '../unit/cli/support.mjs'

describe('the command line with --remote', () => {
  const { folder, run } = useCommand({ 'sales.csv': 'item,amount\ntea,3\njam,4\n' })
  const sales = join(folder, 'sales.csv')
  const remote = () => ['--remote', process.env.FLINTFRAME_TEST_SERVER, '-t', sales]

  it('runs SQL on the server', async () => {
    const sql = `SET spark.sql.shuffle.partitions=2; SELECT b.amount FROM sales JOIN '${sales}' b USING (item) WHERE item = :i`
    assert.deepEqual(await run(['sql', ...remote(), '-o', 'csv', '-p', 'i=jam', sql]), {
      stdout: 'amount\n4\n',
      stderr: '',
      status: 0,
    })
  })

  it('gives the shell a session with no sc', async () => {
    const program = "console.log(spark.table('sales').agg(F.sum('amount')).first()[0], typeof sc)"
    assert.deepEqual(await run(['shell', ...remote()], program), { stdout: '7 undefined\n', stderr: '', status: 0 })
  })
})
