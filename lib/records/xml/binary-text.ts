import { readSetting, type Settings } from '../../conf/setting'
import { BINARY_OUTPUT_STYLE } from '../../conf/settings/dialect-settings'
import { Bytes } from '../../host/index'

/** Each gives `undefined` for text that is not in its style. */
const PARSERS = {
  'UTF-8': (text) => Bytes.from(text),
  BASE64: (text) =>
    /^[A-Za-z\d+/]*={0,2}$/.test(text) && text.length % 4 !== 1 ? Bytes.from(text, 'base64') : undefined,
  HEX: fromHex,
  HEX_DISCRETE: (text) => (/^\[.*\]$/.test(text) ? fromHex(text.slice(1, -1).replaceAll(' ', '')) : undefined),
  BASIC(text) {
    const numbers = /^\[-?\d+(, *-?\d+)*\]$/.test(text) ? text.slice(1, -1).split(',').map(Number) : undefined
    return numbers?.every((number) => number >= -128 && number < 128) ? Uint8Array.from(numbers) : undefined
  },
} satisfies Record<string, (text: string) => Uint8Array | undefined>

function fromHex(text: string): Uint8Array | undefined {
  return /^([\da-f]{2})*$/i.test(text) ? Bytes.from(text, 'hex') : undefined
}

/** XML holds a binary value as `show` prints it, so that it reads back as it was written. */
export function binaryParser(settings: Settings): (text: string) => Uint8Array | undefined {
  const parse = PARSERS[readSetting(settings, BINARY_OUTPUT_STYLE) ?? 'HEX_DISCRETE']
  return (text) => {
    const bytes = parse(text)
    return bytes && new Uint8Array(bytes)
  }
}
