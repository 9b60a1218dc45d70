import { readSetting, type Settings } from '../../conf/setting'
import { JAVA_CHARSETS, REPLACE_BAD_CHARACTERS } from '../../conf/settings/legacy-settings'
import { SparkRuntimeException } from '../../data/errors/exceptions'
import { asBuffer } from '../../data/vectors/vector'
import { Bytes, host, lazy } from '../../host/index'
import { invalidParameter } from '../call-errors'
import { rememberingLast } from '../last-result'
import { bytesOf } from './code-points'

const { isUtf8 } = host.bytes

/** Each gives `undefined` for what the character set cannot express. */
interface Charset {
  encode(text: string): Uint8Array | undefined
  decode(bytes: Bytes): string | undefined
}

const LONE_SURROGATE = /\p{Cs}/u

function singleByte(beyond: RegExp): Charset {
  const checked = (text: string): string | undefined => (beyond.test(text) ? undefined : text)
  return {
    encode: (text) => (beyond.test(text) ? undefined : bytesOf(text, 'latin1')),
    decode: (bytes) => checked(bytes.toString('latin1')),
  }
}

function utf16(bigEndian: boolean): Charset {
  const ordered = (copy: Bytes): Bytes => (bigEndian ? copy.swap16() : copy)
  return {
    encode: (text) => new Uint8Array(ordered(Bytes.from(text, 'utf16le'))),
    decode(bytes) {
      const text = bytes.length % 2 === 0 ? ordered(Bytes.from(bytes)).toString('utf16le') : undefined
      return text === undefined || LONE_SURROGATE.test(text) ? undefined : text
    },
  }
}

const MARKED_UTF16: Charset = {
  encode: (text) => utf16(true).encode(text && `\ufeff${text}`),
  decode: (bytes) =>
    utf16(bytes[0] !== 0xff || bytes[1] !== 0xfe)
      .decode(bytes)
      ?.replace(/^\ufeff/, ''),
}

const UTF32: Charset = {
  encode: (text) =>
    new Uint8Array(Bytes.from(Uint32Array.from([...text], (character) => character.codePointAt(0)!).buffer).swap32()),
  decode(bytes) {
    if (bytes.length % 4 !== 0) return undefined
    const littleEndian = bytes.length > 0 && bytes.readUInt32LE() === 0xfeff
    const codes = Array.from({ length: bytes.length / 4 }, (_, i) =>
      littleEndian ? bytes.readUInt32LE(4 * i) : bytes.readUInt32BE(4 * i),
    )
    if (codes.some((code) => code > 0x10ffff)) return undefined
    return codes
      .map((code) => String.fromCodePoint(code))
      .join('')
      .replace(/^\ufeff/, '')
  },
}

const CHARSETS = new Map<string, Charset>([
  ['US-ASCII', singleByte(/[\x80-\uffff]/)],
  ['ISO-8859-1', singleByte(/[\u0100-\uffff]/)],
  ['UTF-8', { encode: (text) => bytesOf(text), decode: (bytes) => (isUtf8(bytes) ? bytes.toString() : undefined) }],
  ['UTF-16BE', utf16(true)],
  ['UTF-16LE', utf16(false)],
  ['UTF-16', MARKED_UTF16],
  ['UTF-32', UTF32],
])

const iconv = lazy<typeof import('iconv-lite')>(() => require('iconv-lite'))

/** What a character set lacks becomes `?` or U+FFFD. */
function replacing(name: string): Charset {
  return {
    encode: (text) => new Uint8Array(iconv().encode(text.replace(/[^\0-\uffff]/gu, '?'), name)),
    decode: (bytes) => iconv().decode(bytes, name),
  }
}

function refusing(charset: Charset): Charset {
  return {
    encode(text) {
      const bytes = charset.encode(text)!
      return charset.decode(asBuffer(bytes)) === text ? bytes : undefined
    },
    decode: (bytes) => charset.decode(bytes)!.match(/^[^\ufffd]*$/)?.[0],
  }
}

function charsetNamed(functionName: string, name: string, settings: Settings): Charset {
  const standard = CHARSETS.get(name.toUpperCase())
  const isOther = !standard && readSetting(settings, JAVA_CHARSETS) && !/^(base64|hex|binary|_|utf-?7)/i.test(name)
  const charset = standard ?? (isOther && iconv().encodingExists(name) ? refusing(replacing(name)) : undefined)
  if (!charset)
    throw invalidParameter('CHARSET', functionName, `'${name}' is none of ${[...CHARSETS.keys()].join(', ')}.`)
  if (!readSetting(settings, REPLACE_BAD_CHARACTERS)) return charset
  return {
    encode: (text) => charset.encode(text) ?? replacing(name).encode(text),
    decode: (bytes) => charset.decode(bytes) ?? replacing(name).decode(bytes),
  }
}

function malformed(message: string): never {
  throw new SparkRuntimeException('MALFORMED_CHARACTER_CODING', message)
}

export function textEncoder(settings: Settings): (text: string, charset: string) => Uint8Array {
  const charsetOf = rememberingLast((name: string) => charsetNamed('encode', name, settings))
  return (text, name) => charsetOf(name).encode(text) ?? malformed(`encode was given a character that ${name} lacks.`)
}

export function textDecoder(settings: Settings): (bytes: Uint8Array, charset: string) => string {
  const charsetOf = rememberingLast((name: string) => charsetNamed('decode', name, settings))
  return (bytes, name) =>
    charsetOf(name).decode(asBuffer(bytes)) ?? malformed(`decode was given bytes that are not ${name}.`)
}
