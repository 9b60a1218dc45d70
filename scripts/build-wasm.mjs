// Compiles each WebAssembly text file of lib/ to its place in dist/.
import { mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import loadWabt from 'wabt'

const ROOT = fileURLToPath(new URL('..', import.meta.url))
const wabt = await loadWabt()

for (const path of readdirSync(join(ROOT, 'lib'), { recursive: true }).filter((name) => name.endsWith('.wat'))) {
  const module = wabt.parseWat(path, readFileSync(join(ROOT, 'lib', path), 'utf8'))
  module.validate()
  const target = join(ROOT, 'dist', path.replace(/\.wat$/, '.wasm'))
  mkdirSync(dirname(target), { recursive: true })
  writeFileSync(target, module.toBinary({}).buffer)
}
