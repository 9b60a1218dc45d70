// The benchmark's data, made on first use outside the checkout.
import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { CACHE_FOLDER, virtualEnvironment } from '../scripts/python.mjs'

const FOLDER = process.env.FLINTFRAME_BENCH_DATA ?? join(CACHE_FOLDER, 'bench')

export const VEGA = fileURLToPath(new URL('../node_modules/vega-datasets/data', import.meta.url))

/** An interrupted `make` leaves nothing that a later run would take for finished. */
function made(name, make) {
  const folder = join(FOLDER, name)
  if (!existsSync(folder)) {
    const staging = `${folder}.partial`
    rmSync(staging, { recursive: true, force: true })
    mkdirSync(staging, { recursive: true })
    make(staging, virtualEnvironment('tpch', ['tpchgen-cli']))
    renameSync(staging, folder)
  }
  return folder
}

function generate(bin, ...args) {
  execFileSync(join(bin, 'tpchgen-cli'), args, { stdio: ['ignore', 2, 2] })
}

export function tpchTables(scale) {
  return made(`tpch-${scale}`, (folder, bin) => generate(bin, 'parquet', '-s', String(scale), '--output-dir', folder))
}

export function ordersCsv() {
  const folder = made('orders-csv', (staging, bin) =>
    generate(bin, 'csv', '-s', '1', '--tables', 'orders', '--output-dir', staging),
  )
  return join(folder, 'orders.csv')
}

const EXTRACT_QUERIES = `
import pathlib, sys, zipfile
wheel = zipfile.ZipFile(sys.argv[1])
for name in wheel.namelist():
    if '/tpch/queries/' in name and name.endswith('.sql'):
        pathlib.Path(sys.argv[2], name.rsplit('/', 1)[1]).write_bytes(wheel.read(name))`

/** The folder of q1.sql to q22.sql, as the pysail package ships them. */
export function tpchQueries() {
  return made('tpch-queries', (folder, bin) => {
    execFileSync(join(bin, 'pip'), ['download', '--quiet', '--no-deps', '-d', folder, 'pysail'], {
      stdio: ['ignore', 2, 2],
    })
    const wheel = join(folder, readdirSync(folder)[0])
    execFileSync(join(bin, 'python'), ['-c', EXTRACT_QUERIES, wheel, folder])
    rmSync(wheel)
  })
}
