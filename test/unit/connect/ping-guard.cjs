// An HTTP/2 proxy on loopback that polices pings as gRPC's Java server does, which grpc-js's server cannot.
const { once } = require('node:events')
const http2 = require('node:http2')

const STRIKES = 2

/** Closes a connection that keeps pinging sooner than `leastGapMs` apart, and tells `onClose`. Gives its port. */
exports.startPingGuard = async (targetPort, leastGapMs, onClose) => {
  const upstream = http2.connect(`http://127.0.0.1:${targetPort}`)
  const guard = http2.createServer()
  guard.on('session', (session) => {
    let [last, strikes] = [performance.now(), 0]
    session.on('error', () => {})
    session.on('ping', () => {
      if (performance.now() - last < leastGapMs && ++strikes === STRIKES) {
        onClose()
        session.goaway(http2.constants.NGHTTP2_ENHANCE_YOUR_CALM, 0, Buffer.from('too_many_pings'))
      }
      last = performance.now()
    })
  })
  guard.on('stream', (stream, headers) => {
    const request = upstream.request(headers)
    let trailers = {}
    for (const side of [stream, request]) side.on('error', () => {})
    stream.on('close', () => request.close(http2.constants.NGHTTP2_CANCEL)).pipe(request)
    stream.on('wantTrailers', () => stream.sendTrailers(trailers))
    request.on('trailers', (given) => (trailers = given))
    request.on('response', (response) => {
      if (stream.destroyed) return
      const isWhole = 'grpc-status' in response
      stream.respond(response, { endStream: isWhole, waitForTrailers: !isWhole })
      if (!isWhole) request.pipe(stream)
    })
  })
  await once(guard.listen(0, '127.0.0.1'), 'listening')
  return guard.address().port
}
