import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { startProxy } from './proxy.cjs'
import { remoteSession } from './shared-server.mjs'

describe('a real server behind a proxy', () => {
  let proxy, folder

  beforeEach(() => (folder = mkdtempSync(join(tmpdir(), 'flintframe-tls-'))))
  afterEach(async () => {
    await proxy.stop()
    rmSync(folder, { recursive: true })
  })

  it('loses and doubles no row when the connection is cut in mid-result', async () => {
    proxy = await startProxy(process.env.FLINTFRAME_TEST_SERVER, { cutAfterBytes: 700_000 })
    const spark = remoteSession({}, `sc://127.0.0.1:${proxy.port}`)
    const df = spark.range(0, 400_000, 1, 40)
    for (const collect of [() => df.collect(), () => df.collectAsync()]) {
      const cutsBefore = proxy.cuts()
      const rows = await collect()
      assert.equal(rows.length, 400_000)
      assert.ok(rows.every((row, i) => row.id === i))
      assert.ok(proxy.cuts() >= cutsBefore + 3)
    }
    spark.stop()
  })

  it('speaks TLS, and only to a certificate that it trusts', async () => {
    const [key, cert] = [join(folder, 'key.pem'), join(folder, 'cert.pem')]
    const subject = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=DNS:localhost']
    execFileSync(
      'openssl',
      ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-keyout', key, '-out', cert, ...subject],
      { stdio: 'ignore' },
    )
    proxy = await startProxy(process.env.FLINTFRAME_TEST_SERVER, {
      certificate: { key: readFileSync(key, 'utf8'), cert: readFileSync(cert, 'utf8') },
    })
    const url = `sc://localhost:${proxy.port}/;use_ssl=true;token=s3cret`
    assert.throws(() => remoteSession({}, url), {
      condition: 'CONNECT_SERVER_UNREACHABLE',
      message: /self.signed certificate/,
    })
    const program = "console.log(require('flintframe').SparkSession.builder.getOrCreate().range(5).count())"
    const env = {
      ...process.env,
      SPARK_REMOTE: url,
      NODE_EXTRA_CA_CERTS: cert,
      GRPC_DEFAULT_SSL_ROOTS_FILE_PATH: undefined,
    }
    assert.equal(execFileSync(process.execPath, ['-e', program], { env, encoding: 'utf8' }), '5\n')
  })
})
