import assert from 'node:assert/strict'
import { parseConnectionString } from '../../../dist/connect/connection-string.js'

const parse = (text, environment = {}) => parseConnectionString(text, environment)

describe('connection strings', () => {
  it('gives the address and the parameters', () => {
    assert.equal(parse('sc://spark.invalid').address, 'spark.invalid:15002')
    const endpoint = parse('sc://[::1]:99/;use_ssl=TRUE;token=a%3Bb==;user_agent=etl;grpc_keepalive_time_ms=5;X-Team=q')
    assert.deepEqual(
      [endpoint.address, endpoint.useTls, endpoint.token, endpoint.userAgent],
      ['[::1]:99', true, 'a;b==', 'etl'],
    )
    assert.equal(endpoint.keepalive.timeMs, 5)
    assert.deepEqual(endpoint.headers, [['x-team', 'q']])
  })

  it('lets a token travel in clear on loopback only', () => {
    for (const host of ['localhost', '127.0.0.1', '[::1]']) assert.equal(parse(`sc://${host}/;token=t`).useTls, false)
    for (const host of ['spark.invalid', 'localhost.invalid', '127.0.0.1.invalid']) {
      assert.equal(parse(`sc://${host}`).useTls, false)
      assert.equal(parse(`sc://${host}/;token=t`).useTls, true)
      assert.equal(parse(`sc://${host}`, { SPARK_CONNECT_AUTHENTICATE_TOKEN: 't' }).useTls, true)
      assert.throws(() => parse(`sc://${host}/;token=t;use_ssl=false`), { condition: 'INVALID_CONNECT_URL' })
    }
  })

  it('refuses a malformed one without quoting it', () => {
    const tails = [
      'h:0/;token=s3cret',
      'h/path;token=s3cret',
      'h;token=s3cret',
      's3cret@h',
      'h/;s3cret',
      'h/;token=s3cret%',
      'h/;token=s3cret%0A',
      'h/;use_ssl=s3cret',
      'h/;session_id=s3cret',
      'h/;key=s3cret%C3%A9',
    ]
    for (const text of ['', 'http://h/;token=s3cret', ...tails.map((tail) => `sc://${tail}`)]) {
      assert.throws(
        () => parse(text),
        (error) => error.name === 'PySparkValueError' && !error.stack.includes('s3cret'),
        text,
      )
    }
  })
})
