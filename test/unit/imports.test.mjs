import assert from 'node:assert/strict'
import { readFileSync, readdirSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, relative, resolve } from 'node:path'

/** The modules that a compiled module loads as soon as it is loaded: its unindented `require`s that are not `lazy`. */
function importsOf(file) {
  const ids = [...readFileSync(file, 'utf8').matchAll(/^(?:\S.*)?\b(?<!=> )require\("(\.[^"]+)"\)/gm)].map(
    ([, id]) => id,
  )
  return ids.map(createRequire(file).resolve).filter((path) => path.endsWith('.js'))
}

/** Every module that a source file names: for a value or a type, at once or on first use. */
function referencesOf(file) {
  const ids = [...readFileSync(file, 'utf8').matchAll(/\b(?:from|import|module|require)[ (]'(\.[^']+)'/g)]
  return ids.map(([, id]) => resolve(dirname(file), `${id}.ts`))
}

/** The cycles among the files of a folder that end in `extension`. */
function cyclesIn(folder, extension, neighboursOf) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(extension))
  const files = new Set(names.map((name) => resolve(folder, name)))
  const done = new Set()
  const cycles = []
  let edges = 0
  const visit = (file, path) => {
    if (path.includes(file))
      cycles.push([...path.slice(path.indexOf(file)), file].map((own) => relative(folder, own)).join(' → '))
    else if (!done.has(file)) {
      const neighbours = [...new Set(neighboursOf(file))].filter((neighbour) => files.has(neighbour))
      edges += neighbours.length
      for (const neighbour of neighbours) visit(neighbour, [...path, file])
      done.add(file)
    }
  }
  for (const file of files) visit(file, [])
  assert.ok(edges > files.size, 'too few imports were found')
  return cycles
}

describe("the package's modules", () => {
  it('have no import cycle as they load', () => {
    assert.deepEqual(cyclesIn('dist', '.js', importsOf), [])
  })

  it('have none in lib/sql, but among the public classes whose methods give or take one another', () => {
    const groups = [
      ['column/column', 'column/window-spec'],
      [
        ...['dataframe', 'grouped-data', 'cogrouped-data', 'na', 'stat'].map((name) => `dataframe/${name}`),
        ...['session/spark-session', 'session/builder', 'session/tvf', 'io/dataframe-reader', 'catalog/catalog'],
      ],
    ].map((names) => names.map((name) => resolve('lib/sql', `${name}.ts`)))
    // Each group counts as one module, so a cycle that takes in any other file still shows.
    const neighboursOf = (file) => {
      const group = groups.find((files) => files.includes(file)) ?? [file]
      return group.flatMap(referencesOf).filter((other) => !group.includes(other))
    }
    assert.deepEqual(cyclesIn('lib/sql', '.ts', neighboursOf), [])
  })

  it('have none in lib/rdd, even of types or of what loads on first use', () => {
    assert.deepEqual(cyclesIn('lib/rdd', '.ts', referencesOf), [])
  })
})
