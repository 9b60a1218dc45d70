/** The functions that look into JSON text without a schema. Text that is not JSON gives NULL. */
import { BadJson, JsonCursor, attempt } from '../../data/json/json-cursor'
import { INT, STRING, arrayType, field } from '../../data/types/data-types'
import { textOfJson } from '../../records/json/copy-json'
import { typeMismatch } from '../call-errors'
import { defineGenerator, defineScalar } from '../definition'
import { extractJson, parseJsonPath, type JsonPath } from './json-path'

const shared = new JsonCursor({ allowSingleQuotes: true, allowUnquotedControlChars: true })

function readOrNull<T>(text: string, read: (cursor: JsonCursor) => T): T | null {
  const result = attempt(() => read(shared.load(text)))
  return result instanceof BadJson ? null : result
}

export const getJsonObject = defineScalar({
  name: 'get_json_object',
  doc: 'What a path such as `$.a[0].b` or `$[*].id` finds in JSON text: a string as it is, anything else as JSON.',
  examples: { [`get_json_object('{"tags": ["new", "red"]}', '$.tags[1]')`]: 'red' },
  params: 'col, path: lit',
  args: [STRING],
  strictArgs: true,
  returns: STRING,
  nullable: true,
  prepare() {
    let lastText: string | undefined
    let path: JsonPath | undefined
    return (json: string, text: string) => {
      if (text !== lastText) path = parseJsonPath((lastText = text))
      return path ? readOrNull(json, (cursor) => extractJson(cursor, path!)) : null
    }
  },
})

export const jsonTuple = defineGenerator({
  name: 'json_tuple',
  doc: 'One row with the named members of a JSON object, as text, in the columns `c0`, `c1` and so on.',
  examples: { [`json_tuple('{"id": 7, "city": "Oslo"}', 'city')`]: 'Oslo' },
  params: 'col, field: lit, ...fields: lit',
  args: ['any'],
  bind(call) {
    if (call.args.some(({ type }) => type.kind !== 'string'))
      throw typeMismatch('NON_STRING_TYPE', call, 'all arguments must be strings.')
    return undefined
  },
  columns: ({ args }) => args.slice(1).map((_, i) => field(`c${i}`, STRING)),
  prepare:
    () =>
    (json: string | null, ...names: (string | null)[]) => [
      readOrNull(json ?? '', (cursor) => membersOf(cursor, names)) ?? names.map(() => null),
    ],
})

function membersOf(cursor: JsonCursor, names: readonly (string | null)[]): (string | null)[] | null {
  if (cursor.next() !== 'object') return null
  const members = new Map<string | null, string>()
  for (let key; (key = cursor.nextKey()) !== undefined;) {
    const token = cursor.next()
    if (token !== 'null' && names.includes(key)) members.set(key, textOfJson(cursor, token))
    else cursor.skip(token)
  }
  return names.map((name) => members.get(name) ?? null)
}

export const jsonArrayLength = defineScalar({
  name: 'json_array_length',
  doc: 'How many elements a JSON array has; NULL for any other text.',
  examples: { "json_array_length('[[5, 6], 7]')": '2' },
  params: 'col',
  args: [STRING],
  strictArgs: true,
  returns: INT,
  nullable: true,
  evaluate: (json: string) =>
    readOrNull(json, (cursor) => {
      if (cursor.next() !== 'array') return null
      let length = 0
      for (; cursor.nextElement(); length++) cursor.skip(cursor.next())
      return length
    }),
})

export const jsonObjectKeys = defineScalar({
  name: 'json_object_keys',
  doc: 'The keys of a JSON object, in its order; NULL for any other text.',
  examples: { [`json_object_keys('{"id": 7, "at": {"x": 1}}')`]: '[id, at]' },
  params: 'col',
  args: [STRING],
  strictArgs: true,
  returns: arrayType(STRING),
  nullable: true,
  evaluate: (json: string) =>
    readOrNull(json, (cursor) => {
      if (cursor.next() !== 'object') return null
      const keys: string[] = []
      for (let key; (key = cursor.nextKey()) !== undefined; cursor.skip(cursor.next())) keys.push(key)
      return keys
    }),
})
