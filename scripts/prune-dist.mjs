// Removes from dist/ what tsc wrote for sources that no longer exist, which an incremental build leaves behind.
import { existsSync, readdirSync, rmSync, rmdirSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

const ROOT = fileURLToPath(new URL('..', import.meta.url))
const EMITTED = /\.(?:d\.([cm]?)ts|([cm]?)js)$/

function prune(built, sources) {
  for (const entry of readdirSync(built, { withFileTypes: true })) {
    const path = join(built, entry.name)
    if (entry.isDirectory()) prune(path, join(sources, entry.name))
    else if (EMITTED.test(entry.name) && !existsSync(join(sources, entry.name.replace(EMITTED, '.$1$2ts'))))
      rmSync(path)
  }
  if (readdirSync(built).length === 0) rmdirSync(built)
}

prune(join(ROOT, 'dist'), join(ROOT, 'lib'))
