// A proxy on loopback, on a thread of its own since the test's thread blocks. It can add TLS, and cut connections.
const { once } = require('node:events')
const net = require('node:net')
const tls = require('node:tls')
const { Worker, parentPort, workerData } = require('node:worker_threads')

/** Each connection is cut once the server has sent `cutAfterBytes` through it. `certificate` is `{ key, cert }`. */
exports.startProxy = async (url, { cutAfterBytes = Infinity, certificate } = {}) => {
  const cuts = new Int32Array(new SharedArrayBuffer(4))
  const worker = new Worker(__filename, { workerData: { target: new URL(url).port, cutAfterBytes, certificate, cuts } })
  const [port] = await once(worker, 'message')
  return { port, cuts: () => Atomics.load(cuts, 0), stop: () => worker.terminate() }
}

function relay(client) {
  const server = net.connect(workerData.target, '127.0.0.1')
  const cut = () => [client, server].forEach((socket) => socket.destroy())
  for (const socket of [client, server]) socket.setNoDelay().on('error', cut).on('close', cut)
  client.pipe(server).pipe(client)
  server.on('data', () => {
    if (server.bytesRead < workerData.cutAfterBytes) return
    Atomics.add(workerData.cuts, 0, 1)
    cut()
  })
}

if (require.main === module) {
  const { certificate } = workerData
  const listener = certificate
    ? tls.createServer({ ...certificate, ALPNProtocols: ['h2'] }, relay)
    : net.createServer(relay)
  listener.listen(0, '127.0.0.1', () => parentPort.postMessage(listener.address().port))
}
