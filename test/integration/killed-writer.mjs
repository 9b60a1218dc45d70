// Writes, and kills itself just before its nth change to the disk. Arguments: the write as JSON, and n.
import fs from 'node:fs'
import { write } from '../unit/formats/harness.mjs'

const [path, schema, rows, command] = JSON.parse(process.argv[2])
let left = Number(process.argv[3])
for (const name of ['mkdirSync', 'appendFileSync', 'renameSync', 'rmdirSync', 'rmSync']) {
  const original = fs[name]
  fs[name] = (...args) => (left-- === 0 ? process.kill(process.pid, 'SIGKILL') : original(...args))
}
write('csv', path, schema, [rows], command)
