// What is sent to a store that speaks S3's protocol, and what is made of its answers.
import assert from 'node:assert/strict'
import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'
import { regionOf } from '../../../dist/storage/s3/s3-region.js'
import { createUpload } from '../../../dist/storage/s3/s3-staging.js'
import { useScratch } from '../formats/harness.mjs'

const errorOf = (code, more = '') => `<Error><Code>${code}</Code><Message>no</Message>${more}</Error>`

describe('requests to S3', () => {
  const scratch = useScratch()
  const saved = { ...process.env }
  let server, bucket, requests, answer, seen

  before(async () => {
    Object.assign(process.env, {
      AWS_EC2_METADATA_DISABLED: 'true',
      AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
    })
    requests = await import('../../../dist/storage/s3/s3-requests.js')
    server = createServer(async (request, response) => {
      seen.push({ method: request.method, url: request.url, headers: request.headers, body: await text(request) })
      const [status, body, headers] = answer(seen.at(-1))
      response.writeHead(status, headers).end(body)
    }).listen(0, '127.0.0.1')
    await once(server, 'listening')
    const credentials = { accessKeyId: 'dummy', secretAccessKey: 'dummy-secret' }
    const endpoint = `http://127.0.0.1:${server.address().port}`
    bucket = { name: 'lake', endpoint, region: 'us-east-1', pathStyle: true, credentials, attempts: 3, timeoutMs: 5000 }
  })
  beforeEach(() => (seen = []))
  after(() => {
    server.closeAllConnections()
    server.close()
    for (const name of Object.keys(process.env)) if (name.startsWith('AWS_')) delete process.env[name]
    Object.assign(process.env, saved)
  })

  const keysIn = ({ body }) => [...body.matchAll(/<Key>(.*?)</g)].map(([, key]) => key)

  it('delete with Content-MD5 as their only checksum', async () => {
    answer = () => [200, '<DeleteResult/>']
    await requests.remove(bucket, ['a', 'é'])
    const [{ headers, body }] = seen
    assert.equal(headers['content-md5'], createHash('md5').update(body).digest('base64'))
    assert.match(headers.authorization, /content-md5/)
    assert.deepEqual(
      Object.keys(headers).filter((name) => name.includes('checksum')),
      [],
    )
  })

  it('delete again the keys that failed for a passing reason, and only those', async () => {
    const failing = (code) => [200, `<DeleteResult>${errorOf(code, '<Key>b</Key>')}</DeleteResult>`]
    answer = () => (seen.length < 3 ? failing('InternalError') : [200, '<DeleteResult/>'])
    await requests.remove(bucket, ['a', 'b'])
    assert.deepEqual(seen.map(keysIn), [['a', 'b'], ['b'], ['b']])
    answer = () => failing('AccessDenied')
    await assert.rejects(requests.remove(bucket, ['a', 'b']), /would not delete b/)
    assert.equal(seen.length, 4)
  })

  it('delete one key at a time where there is no DeleteObjects', async () => {
    answer = ({ method }) => (method === 'POST' ? [501, errorOf('NotImplemented')] : [204])
    await requests.remove(bucket, ['a', 'b'])
    assert.deepEqual(
      seen
        .slice(1)
        .map(({ method, url }) => `${method} ${url.split('?')[0]}`)
        .sort(),
      ['DELETE /lake/a', 'DELETE /lake/b'],
    )
  })

  it('read only the version that was listed, even from a store that ignores If-Match', async () => {
    answer = () => [206, 'xy', { etag: '"new"' }]
    assert.equal(await requests.get(bucket, 'a', 0, 2, '"old"'), undefined)
    assert.equal(seen[0].headers['if-match'], '"old"')
    assert.equal((await requests.get(bucket, 'a', 0, 2, '"new"')).length, 2)
  })

  it('refuse to create an object once, on a store that ignores If-None-Match', async () => {
    answer = ({ method }) => [200, method === 'POST' ? '<DeleteResult/>' : '']
    await assert.rejects(requests.putIfAbsent(bucket, 'a', new Uint8Array(1)), /ignores If-None-Match/)
    assert.ok(seen.every(({ url }) => !url.startsWith('/lake/a')))
  })

  it('name the region when it is the wrong one', async () => {
    answer = () => [400, '', { 'x-amz-bucket-region': 'eu-north-1' }]
    await assert.rejects(requests.head(bucket, 'a'), /is in eu-north-1, not us-east-1: set fs\.s3a\.endpoint\.region/)
    answer = () => [400]
    await assert.rejects(requests.head(bucket, 'a'), /answered 400\. .*signed for the region us-east-1/)
  })

  it('take their region from the setting, the endpoint, the environment or the config file', () => {
    const config = '[default]\nregion = eu-west-3\n[profile work]\ns3 =\n  region = no\r\nregion=ap-south-1\r\n'
    for (const name of ['AWS_REGION', 'AWS_DEFAULT_REGION', 'AWS_PROFILE']) delete process.env[name]
    process.env.AWS_CONFIG_FILE = scratch('config', config)
    const inName = (host) => regionOf({ endpoint: `https://${host}` })
    assert.deepEqual(
      [
        's3.eu-west-1.amazonaws.com',
        's3-us-gov-west-1.amazonaws.com',
        's3.dualstack.cn-north-1.amazonaws.com.cn',
        's3.us-west-004.backblazeb2.com',
        'abc.r2.cloudflarestorage.com',
        's3.amazonaws.com',
      ].map(inName),
      ['eu-west-1', 'us-gov-west-1', 'cn-north-1', 'us-west-004', 'auto', 'eu-west-3'],
    )
    process.env.AWS_PROFILE = 'work'
    assert.equal(regionOf({}), 'ap-south-1')
    process.env.AWS_REGION = 'sa-east-1'
    assert.deepEqual([regionOf({}), regionOf({ region: 'ca-central-1' })], ['sa-east-1', 'ca-central-1'])
  })

  it('upload parts of one size, however the bytes arrive', () => {
    const sizes = []
    const send = (_bucket, name, _upload, bytes) => (name === 'uploadPart' ? `${sizes.push(bytes.length)}` : 'id')
    const connection = { send, notes: { write() {} }, actor: { newId: () => '', now: () => 0 }, partBytesOf: () => 10 }
    const file = createUpload(connection, 's3a://lake/t/.flintframe-0-1-0-00000000-0000-4000-8000-000000000001/a')
    for (const length of [3, 9, 25, 0, 3, 4]) file.write(new Uint8Array(length))
    file.close()
    assert.deepEqual(sizes, [10, 10, 10, 10, 4])
  })
})
