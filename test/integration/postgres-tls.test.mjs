import assert from 'node:assert/strict'
import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { SparkSession } from 'flintframe'
import pg from 'pg'
import { connect as connectDriver, close } from '../../dist/formats/jdbc/postgres/postgres-driver.js'
import { startPostgres } from './servers.mjs'

const LOGIN = { user: 'tester', password: 'throwaway' }
const RULES = ['hostssl only_tls', 'hostnossl only_plain', 'host postgres'].map(
  (rule) => `${rule} all 127.0.0.1/32 scram-sha-256`,
)

describe("PostgreSQL's sslmode", function () {
  this.timeout(60_000)
  let server, spark

  function usesTls(database, options) {
    const url = `jdbc:postgresql://127.0.0.1:${server.port}/${database}`
    const query = 'SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()'
    return spark.read
      .format('jdbc')
      .options({ url, query, ...LOGIN, ...options })
      .load()
      .first().ssl
  }

  before(async () => {
    server = await startPostgres(LOGIN.user, LOGIN.password, RULES)
    const client = new pg.Client({ host: '127.0.0.1', port: server.port, database: 'postgres', ...LOGIN })
    await client.connect()
    for (const name of ['only_tls', 'only_plain']) await client.query(`CREATE DATABASE ${name}`)
    await client.end()
    spark = SparkSession.builder.master('local[1]').getOrCreate()
  })

  after(() => {
    spark?.stop()
    server?.stop()
  })

  // For a database that takes both kinds of connection, only TLS, and only the other. `null` is a refusal.
  for (const [sslmode, expected] of Object.entries({
    disable: [false, null, false],
    allow: [false, true, false],
    prefer: [true, true, false],
    require: [true, true, null],
  })) {
    it(`connects as libpq documents for ${sslmode}`, () => {
      for (const [i, database] of ['postgres', 'only_tls', 'only_plain'].entries()) {
        if (expected[i] === null) assert.throws(() => usesTls(database, { sslmode }), /no pg_hba.conf entry/)
        else assert.equal(usesTls(database, { sslmode }), expected[i], database)
      }
    })
  }

  it("checks the certificate's signer for verify-ca, and its host too for verify-full", () => {
    const sslrootcert = server.certificate
    assert.equal(usesTls('postgres', { sslmode: 'verify-ca', sslrootcert }), true)
    assert.throws(() => usesTls('postgres', { sslmode: 'verify-ca' }), /self.signed/)
    assert.throws(() => usesTls('postgres', { sslmode: 'verify-full', sslrootcert }), /does not match/)
  })

  it('names a wrong password, whichever attempt meets it', () => {
    for (const sslmode of ['allow', 'prefer']) {
      for (const database of ['only_tls', 'only_plain']) {
        assert.throws(() => usesTls(database, { sslmode, password: 'wrong' }), /password authentication failed/)
      }
    }
  })

  it('falls back when the handshake fails', async () => {
    let connections = 0
    const relay = createServer((socket) => {
      socket.on('error', () => {})
      if (connections++ > 0) socket.pipe(connect(server.port, '127.0.0.1')).pipe(socket)
      else socket.once('data', () => socket.once('data', () => socket.end('not TLS')).write('S'))
    }).listen(0, '127.0.0.1')
    await once(relay, 'listening')
    const config = { host: '127.0.0.1', port: relay.address().port, database: 'postgres', ...LOGIN }
    try {
      await connectDriver(1, [{ config: { ...config, ssl: { rejectUnauthorized: false } } }, { config }])
      assert.equal(connections, 2)
    } finally {
      await close(1)
      relay.close()
    }
  })
})
