// Throwaway servers on loopback. Each function gives the server's port and a way to stop it.
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { virtualEnvironment } from '../../scripts/python.mjs'

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

/** Debian keeps the server's programs off the PATH. */
function postgresProgram(name) {
  const root = '/usr/lib/postgresql'
  const versions = existsSync(root) ? readdirSync(root).sort((a, b) => b - a) : []
  return versions.map((version) => join(root, version, 'bin', name)).find(existsSync) ?? name
}

/** PostgreSQL refuses to run as root. */
function serverAccount() {
  if (process.getuid?.() !== 0) return {}
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'nobody'])))
  return { uid, gid }
}

/** A certificate for a host that does not exist, signed by itself. */
function writeCertificate(folder, account) {
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=db.invalid'
  const options = { ...account, cwd: folder, stdio: 'pipe' }
  execFileSync('openssl', [...request.split(' '), '-keyout', 'server.key', '-out', 'server.crt'], options)
  return join(folder, 'server.crt')
}

/** With `rules`, the lines of a pg_hba.conf, the server offers TLS. */
export async function startPostgres(user, password, rules) {
  const folder = mkdtempSync(join(tmpdir(), 'flintframe-postgres-'))
  const account = serverAccount()
  if (account.uid) chownSync(folder, account.uid, account.gid)
  const run = (name, ...args) => execFileSync(postgresProgram(name), args, { ...account, cwd: folder, stdio: 'pipe' })
  writeFileSync(join(folder, 'password'), password)
  run('initdb', '-D', 'data', '-U', user, '--pwfile=password', '-A', 'scram-sha-256', '-E', 'UTF8', '--locale=C', '-N')
  const port = await freePort()
  const certificate = rules && writeCertificate(join(folder, 'data'), account)
  if (rules) writeFileSync(join(folder, 'data/pg_hba.conf'), rules.join('\n'))
  run('pg_ctl', 'start', '-w', '-D', 'data', '-l', 'log', '-o', `-F -h 127.0.0.1 -p ${port} -k ''${rules ? ' -l' : ''}`)
  function stop() {
    run('pg_ctl', 'stop', '-D', 'data', '-m', 'immediate')
    rmSync(folder, { recursive: true })
  }
  return { port, certificate, stop }
}

/** It has one database, `shop`. With `tls` it offers TLS. */
export async function startMariadb(user, password, { tls = false } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'flintframe-mariadb-'))
  const account = serverAccount()
  if (account.uid) chownSync(folder, account.uid, account.gid)
  const options = { ...account, cwd: folder, env: { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` } }
  const common = ['--no-defaults', `--datadir=${folder}/data`, '--innodb-log-file-size=8M', '--skip-name-resolve']
  execFileSync('mariadb-install-db', [...common, '--skip-test-db'], { ...options, stdio: 'pipe' })
  const setUp = `CREATE DATABASE shop CHARACTER SET utf8mb4;\nGRANT ALL ON *.* TO ${user}@'%' IDENTIFIED BY '${password}' WITH GRANT OPTION;\n`
  writeFileSync(join(folder, 'init.sql'), setUp)
  const certificate = tls ? writeCertificate(folder, account) : undefined
  const port = await freePort()
  const own = ['--bind-address=127.0.0.1', `--port=${port}`, `--socket=${folder}/s`, `--init-file=${folder}/init.sql`]
  if (tls) own.push(`--ssl-cert=${certificate}`, `--ssl-key=${folder}/server.key`)
  const server = spawn('mariadbd', [...common, ...own], { ...options, stdio: 'ignore' })
  await untilListening(server, port)
  async function stop() {
    server.kill('SIGKILL')
    await once(server, 'exit')
    rmSync(folder, { recursive: true })
  }
  return { port, certificate, stop }
}

async function untilListening(server, port) {
  while (!(await isListening(port))) {
    if (server.exitCode !== null) throw new Error(`${server.spawnfile} exited with code ${server.exitCode}`)
    await sleep(100)
  }
}

function isListening(port) {
  const socket = connect(port, '127.0.0.1')
  return once(socket, 'connect').then(
    () => Boolean(socket.destroy()),
    () => false,
  )
}

export async function startMoto() {
  const program = join(virtualEnvironment('moto', ['moto[server]']), 'moto_server')
  const port = await freePort()
  const server = spawn(program, ['-H', '127.0.0.1', '-p', String(port)], { stdio: 'ignore' })
  await untilListening(server, port)
  return { port, stop: () => server.kill() }
}
