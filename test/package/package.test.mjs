// Installs the package as a user would, and uses it there. It needs the npm registry and git.
import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import ts from 'typescript'

const ROOT = fileURLToPath(new URL('../..', import.meta.url))
const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'))
const MANIFEST = readJson(ROOT, 'package.json')
const tool = (name) => join(ROOT, 'node_modules/.bin', name)

function run(cwd, command, ...args) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, encoding: 'utf8', maxBuffer: Infinity })
  assert.equal(status, 0, `${command} ${args.join(' ')}\n${error ?? ''}${stdout}${stderr}`)
  return stdout
}

function install(folder, ...args) {
  mkdirSync(folder)
  writeFileSync(join(folder, 'package.json'), '{ "private": true }')
  run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', ...args)
  cpSync(join(ROOT, 'test/package/consumer'), folder, { recursive: true })
  cpSync(join(folder, 'job.mts'), join(folder, 'job.cts'))
}

function compile(folder, compilerOptions, files) {
  const strict = { strict: true, skipLibCheck: false, target: 'es2022', types: ['node'] }
  writeFileSync(
    join(folder, 'tsconfig.json'),
    JSON.stringify({ compilerOptions: { ...strict, ...compilerOptions }, files }),
  )
  run(folder, tool('tsc'))
}

function itWorksIn(folder) {
  it('compiles strictly, and runs a job on the pool from ESM and from CommonJS', () => {
    compile(folder, { module: 'nodenext' }, ['job.mts', 'job.cts'])
    for (const file of ['job.mjs', 'job.cjs']) assert.equal(run(folder, process.execPath, file), 'ran\n')
  })

  it('has the command', () => {
    const bin = join(folder, 'node_modules/.bin/flintframe')
    assert.match(run(folder, bin, '--version'), new RegExp(MANIFEST.version))
    assert.equal(run(folder, bin, 'sql', '--output', 'csv', 'SELECT sum(id) AS n FROM range(4)'), 'n\n6\n')
    assert.match(run(folder, bin, 'lesson', '2'), /195 of 200 are empty/)
  })
}

describe('the package', function () {
  this.timeout(15 * 60_000)
  const scratch = mkdtempSync(join(tmpdir(), 'flintframe-package-'))
  after(() => rmSync(scratch, { recursive: true }))

  describe('from npm pack', () => {
    const folder = join(scratch, 'packed')
    let tarball, paths
    before(() => {
      const [{ filename, files }] = JSON.parse(
        run(ROOT, 'npm', 'pack', '--json', '--foreground-scripts=false', '--pack-destination', scratch),
      )
      tarball = join(scratch, filename)
      paths = files.map(({ path }) => path)
      install(folder, '--ignore-scripts', tarball)
    })

    itWorksIn(folder)

    it('compiles strictly for a bundler', () => {
      compile(folder, { module: 'preserve', moduleResolution: 'bundler', noEmit: true }, ['job.mts'])
    })

    it('passes publint', () => void run(scratch, tool('publint'), '--strict', tarball))
    it('passes are-the-types-wrong', () => void run(scratch, tool('attw'), tarball))

    it('carries its credits', () => assert.ok(paths.includes('NOTICE')))

    it('holds only what users need', () => {
      const wanted =
        /^(package\.json|README\.md|LICENSE|NOTICE|dist\/code-cache\.bin|dist\/.*\.(m?js|wasm|d\.m?ts)|(docs|examples)\/.*)$/
      assert.deepEqual(
        paths.filter((path) => !wanted.test(path)),
        [],
      )
      const built = paths.filter((path) => /^dist\/.*\.js$/.test(path))
      assert.deepEqual(
        built.filter((path) => !existsSync(join(ROOT, path.replace(/^dist(.*)js$/, 'lib$1ts')))),
        [],
      )
    })

    it('brings no optional peer, native addon or install script', () => {
      const { packages } = readJson(folder, 'package-lock.json')
      for (const peer of Object.keys(MANIFEST.peerDependencies ?? {}))
        assert.ok(!packages[`node_modules/${peer}`], peer)
      // @grpc/grpc-js brings this one, whose script only prints advice. The packed install is made without running it.
      delete packages['node_modules/protobufjs']
      for (const [path, { hasInstallScript, cpu }] of Object.entries(packages))
        assert.ok(!hasInstallScript && !cpu, path)
      assert.equal(run(folder, 'find', 'node_modules', '-name', '*.node'), '')
    })

    describe("in a user's tests", () => {
      const suite = readFileSync(join(ROOT, 'test/package/consumer/suite.mjs'), 'utf8')
      const runAs = (file, text, command, ...args) => {
        writeFileSync(join(folder, file), text)
        run(folder, command, ...args, file)
      }
      const commonJs = ts.transpile(suite, { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 })

      it('works under mocha', () => runAs('mocha.test.mjs', suite, tool('mocha'), '--timeout=60000'))
      it('works under node:test', () =>
        runAs('node.test.mjs', `import { it } from 'node:test'\n${suite}`, process.execPath, '--test'))
      it('works under Vitest', () =>
        runAs('vitest.test.mjs', suite, tool('vitest'), 'run', '--globals', '--testTimeout=60000'))
      it('works under Jest', () => runAs('jest.test.js', commonJs, tool('jest'), '--testTimeout=60000'))
    })
  })

  describe('from the git URL of the last commit', () => {
    const folder = join(scratch, 'cloned')
    before(() => install(folder, `git+${pathToFileURL(ROOT)}#${run(ROOT, 'git', 'rev-parse', 'HEAD').trim()}`))
    itWorksIn(folder)
  })
})
