import assert from 'node:assert/strict'
import { readFileSync, readdirSync } from 'node:fs'
import { createRequire } from 'node:module'
import { relative, resolve } from 'node:path'

/** The modules that a compiled module loads as soon as it is loaded: its unindented `require`s. */
function importsOf(file) {
  const ids = [...readFileSync(file, 'utf8').matchAll(/^(?:\S.*)?\brequire\("(\.[^"]+)"\)/gm)].map(([, id]) => id)
  return ids.map(createRequire(file).resolve).filter((path) => path.endsWith('.js'))
}

describe("the package's modules", () => {
  it('have no import cycle', () => {
    const done = new Set()
    const cycles = []
    const visit = (file, path) => {
      if (path.includes(file))
        cycles.push([...path.slice(path.indexOf(file)), file].map((own) => relative('dist', own)).join(' → '))
      else if (!done.has(file)) {
        for (const imported of importsOf(file)) visit(imported, [...path, file])
        done.add(file)
      }
    }
    for (const file of readdirSync('dist', { recursive: true }))
      if (file.endsWith('.js')) visit(resolve('dist', file), [])
    assert.ok(done.size > 100)
    assert.deepEqual(cycles, [])
  })
})
