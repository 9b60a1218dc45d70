import { readSetting } from '../../conf/setting'
import { ANSI } from '../../conf/settings/sql-settings'
import { IllegalArgumentException } from '../../data/errors/exceptions'
import { STRING } from '../../data/types/data-types'
import { Bytes } from '../../host/index'
import { type CallSite, defineScalar } from '../definition'
import { javaPattern } from '../regex/java-pattern'
import { parseUri, type Uri } from './uri'

const PARTS = new Map<string, (uri: Uri) => string | undefined>([
  ['PROTOCOL', ({ scheme }) => scheme],
  ['AUTHORITY', ({ authority }) => authority],
  ['USERINFO', ({ userInfo }) => userInfo],
  ['HOST', ({ host }) => host],
  ['PATH', ({ path }) => path],
  ['QUERY', ({ query }) => query],
  ['FILE', ({ path, query }) => (query === undefined ? path : `${path}?${query}`)],
  ['REF', ({ fragment }) => fragment],
])

/** As in Spark, the key is a regular expression. */
function parameterOf(query: string, key: string): string | null {
  const pattern = javaPattern(`(&|^)${key}=([^&]*)`)
  const match = pattern.find(query)
  return match && pattern.group(match, 2)
}

const URL_PARSING = {
  params: 'url, partToExtract, key?',
  args: [STRING],
  strictArgs: true as const,
  returns: STRING,
  nullable: true,
  prepare:
    ({ bound: throws }: CallSite<boolean>) =>
    (url: string, part: string, key?: string) => {
      if (key !== undefined && part !== 'QUERY') return null
      const uri = parseUri(url)
      if (!uri && throws)
        throw new IllegalArgumentException(
          'INVALID_URL',
          `'${url}' is not a valid URL. try_parse_url gives NULL instead.`,
        )
      const text = (uri && PARTS.get(part)?.(uri)) ?? null
      return text === null || key === undefined ? text : parameterOf(text, key)
    },
}

export const parseUrl = defineScalar({
  ...URL_PARSING,
  name: 'parse_url',
  doc: "A URL's PROTOCOL, AUTHORITY, USERINFO, HOST, PATH, QUERY, FILE or REF; or one parameter of its QUERY.",
  examples: {
    "parse_url('https://example.com/a?x=1', 'HOST')": 'example.com',
    "parse_url('/a?x=1', 'QUERY', 'x')": '1',
  },
  bind: ({ settings }) => readSetting(settings, ANSI),
})

export const tryParseUrl = defineScalar<boolean>({
  ...URL_PARSING,
  name: 'try_parse_url',
  doc: 'As `parse_url`, but NULL for a URL that is not valid.',
  examples: { "try_parse_url('a b', 'PATH')": 'NULL' },
  bind: () => false,
})

const OF_TEXT = { params: 'str', args: [STRING], returns: STRING, nullable: true }

export const urlEncode = defineScalar({
  ...OF_TEXT,
  name: 'url_encode',
  doc: 'The text encoded as in an HTML form: `+` for a space, and `%` escapes of UTF-8.',
  examples: { "url_encode('a b/é')": 'a+b%2F%C3%A9' },
  evaluate: (text: string) => new URLSearchParams([['', text]]).toString().slice(1),
})

function decoded(text: string): string | null {
  if (/%(?![\da-f]{2})/i.test(text)) return null
  return text
    .replaceAll('+', ' ')
    .replace(/(?:%..)+/g, (escapes) => Bytes.from(escapes.replaceAll('%', ''), 'hex').toString())
}

export const urlDecode = defineScalar({
  ...OF_TEXT,
  name: 'url_decode',
  doc: 'Undoes `url_encode`.',
  examples: { "url_decode('a+b%2F')": 'a b/' },
  evaluate(text: string) {
    const result = decoded(text)
    if (result !== null) return result
    throw new IllegalArgumentException(
      'CANNOT_DECODE_URL',
      `'${text}' has a % without two hexadecimal digits. try_url_decode gives NULL instead.`,
    )
  },
})

export const tryUrlDecode = defineScalar({
  ...OF_TEXT,
  name: 'try_url_decode',
  doc: 'As `url_decode`, but NULL for text with a broken escape.',
  examples: { "try_url_decode('100%')": 'NULL' },
  evaluate: decoded,
})
