// Holds our declarations to the .proto files inside the installed Spark's Connect jar.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import protobuf from 'protobufjs'
import { MESSAGES } from '../../dist/connect/protocol/messages.js'
import { METHODS, SERVICE } from '../../dist/connect/protocol/service-messages.js'
import { sparkPython } from '../../scripts/python.mjs'
import { sparkHome } from './spark-processes.mjs'

const READ_DEFINITIONS = `
import json, re, sys, zipfile
jar = zipfile.ZipFile(sys.argv[1])
wanted = r"(spark/connect/\\w+|google/rpc/(status|error_details)|google/protobuf/(any|duration))\\.proto"
print(json.dumps([jar.read(name).decode() for name in jar.namelist() if re.fullmatch(wanted, name)]))
`

function installedDefinitions() {
  const jars = join(sparkHome(), 'jars')
  const jar = readdirSync(jars).find((name) => /^spark-connect_/.test(name))
  const root = new protobuf.Root()
  for (const source of JSON.parse(execFileSync(sparkPython(), ['-c', READ_DEFINITIONS, join(jars, jar)])))
    protobuf.parse(source, root)
  return root
}

/** A map is, on the wire, a repeated message of two fields. */
function shapeOf(field) {
  const type = field.resolve().resolvedType ?? field.type
  if (!field.map) return { id: field.id, type, repeated: field.repeated }
  return {
    id: field.id,
    repeated: true,
    type: { fullName: field.fullName, shapes: { key: { id: 1, type: field.keyType }, value: { id: 2, type } } },
  }
}

describe('our declarations of the protocol', () => {
  it("have the numbers and types of Spark's", () => {
    const [checked, reached] = [new Set(), new Set()]
    const checkMessage = (name, theirs) => {
      if (checked.has(name + theirs.fullName)) return
      checked.add(name + theirs.fullName)
      reached.add(name)
      for (const [key, [id, type, label]] of Object.entries(MESSAGES[name])) {
        const where = `${name}.${key} in ${theirs.fullName}`
        assert.ok(theirs.shapes?.[key] ?? theirs.fields?.[key], `${where} is unknown`)
        const shape = theirs.shapes?.[key] ?? shapeOf(theirs.fields[key])
        assert.deepEqual([id, label === 'repeated'], [shape.id, Boolean(shape.repeated)], where)
        checkType(type, shape.type, where)
      }
    }
    const checkType = (ours, theirs, where) => {
      if (typeof ours === 'object') {
        for (const [name, number] of Object.entries(ours))
          assert.ok(theirs.valuesById[number].endsWith(`_${name.toUpperCase()}`), where)
      } else if (theirs instanceof protobuf.Enum || typeof theirs === 'string') {
        assert.equal(ours, theirs, where)
      } else if (ours !== 'bytes') {
        checkMessage(ours, theirs)
      }
    }

    const root = installedDefinitions()
    for (const [name, [request, response]] of Object.entries(METHODS)) {
      const method = root.lookupService(SERVICE).methods[name].resolve()
      checkMessage(request, method.resolvedRequestType)
      checkMessage(response, method.resolvedResponseType)
    }
    for (const name of ['Status', 'ErrorInfo', 'RetryInfo']) checkMessage(name, root.lookupType(`google.rpc.${name}`))
    assert.deepEqual([...reached].sort(), Object.keys(MESSAGES).sort())
  })
})
