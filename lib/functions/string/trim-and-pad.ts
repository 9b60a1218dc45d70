import { BINARY, INT, STRING } from '../../data/types/data-types'
import { firstArgType } from '../call-shapes'
import { type CallSite, defineScalar } from '../definition'
import { characterCount, checkTextLength, overBytes, sliceCharacters } from './code-points'
import type { Side } from './collated/collated-editing'
import { byCollation, collatedEditing, searchedText } from './collated-calls'

function trimmed(text: string, unwanted: string, side: Side): string {
  let [start, end] = [0, text.length]
  if (unwanted.length === 1) {
    const code = unwanted.charCodeAt(0)
    if (side !== 'TRAILING') while (start < end && text.charCodeAt(start) === code) start++
    if (side !== 'LEADING') while (end > start && text.charCodeAt(end - 1) === code) end--
    return text.slice(start, end)
  }
  while (side !== 'TRAILING' && start < end) {
    const width = text.codePointAt(start)! > 0xffff ? 2 : 1
    if (!unwanted.includes(text.slice(start, start + width))) break
    start += width
  }
  while (side !== 'LEADING' && end > start) {
    const width = (text.codePointAt(end - 2) ?? 0) > 0xffff ? 2 : 1
    if (!unwanted.includes(text.slice(end - width, end))) break
    end -= width
  }
  return text.slice(start, end)
}

function trimmerOf(call: CallSite, side: Side): (text: string, unwanted: string) => string {
  const plain = (text: string, unwanted: string): string => trimmed(text, unwanted, side)
  return byCollation(plain, (collation) => collatedEditing().trimIn(collation, side))(call)
}

/** With two arguments, the characters to remove come first. */
function trimming(side: Side) {
  return {
    params: 'trimStr, str?',
    args: searchedText(STRING),
    returns: ({ args }: CallSite) => args.at(-1)!.type,
    display: ([first, text]: readonly string[], { name }: CallSite) =>
      text === undefined ? `${name}(${first})` : `TRIM(${side} ${first} FROM ${text})`,
    prepare(call: CallSite) {
      if (call.args.length === 1) return (text: string) => trimmed(text, ' ', side)
      const trimmer = trimmerOf(call, side)
      return (unwanted: string, text: string) => trimmer(text, unwanted)
    },
  }
}

export const trim = defineScalar({
  ...trimming('BOTH'),
  name: 'trim',
  doc: 'The text without the spaces, or the given characters, at its ends.',
  examples: { "trim('  a ')": 'a', "trim(BOTH 'xy' FROM 'xyaxy')": 'a' },
})

export const ltrim = defineScalar({
  ...trimming('LEADING'),
  name: 'ltrim',
  doc: 'The text without the spaces, or the given characters, at its start.',
  examples: { "ltrim('  a')": 'a' },
})

export const rtrim = defineScalar({
  ...trimming('TRAILING'),
  name: 'rtrim',
  doc: 'The text without the spaces, or the given characters, at its end.',
  examples: { "rtrim('a  ')": 'a' },
})

export const btrim = defineScalar({
  name: 'btrim',
  doc: 'As `trim`, with the text first and the characters second.',
  examples: { "btrim('xyaxy', 'xy')": 'a' },
  params: 'str, trim?',
  args: searchedText(STRING),
  returns: firstArgType,
  prepare: (call) => (call.args.length === 1 ? (text: string) => trimmed(text, ' ', 'BOTH') : trimmerOf(call, 'BOTH')),
})

function padded(text: string, length: number, pad: string, atStart: boolean): string {
  const missing = length - characterCount(text)
  if (missing <= 0 || pad === '') return sliceCharacters(text, 0, Math.max(length, 0))
  const width = characterCount(pad)
  checkTextLength('Padding', text.length + Math.ceil(missing / width) * pad.length)
  const filling = pad.repeat(Math.floor(missing / width)) + sliceCharacters(pad, 0, missing % width)
  return atStart ? filling + text : text + filling
}

function padsBytes({ args }: CallSite): boolean {
  return args.every(({ type }, i) => i === 1 || type.kind === 'binary')
}

function padding(atStart: boolean) {
  return {
    params: 'col, len, pad?',
    args: (call: CallSite) => (padsBytes(call) ? [BINARY, INT, BINARY] : [STRING, INT, STRING]),
    returns: firstArgType,

    display: ([value, length, pad]: readonly string[], call: CallSite) =>
      `${call.name}(${value}, ${length}, ${pad ?? (padsBytes(call) ? "X'00'" : ' ')})`,
    prepare: (call: CallSite) =>
      padsBytes(call)
        ? (bytes: Uint8Array, length: number, pad: Uint8Array = new Uint8Array(1)) =>
            overBytes([bytes, pad], (text, filler) => padded(text, length, filler, atStart))
        : (text: string, length: number, pad: string = ' ') => padded(text, length, pad, atStart),
  }
}

export const lpad = defineScalar({
  ...padding(true),
  name: 'lpad',
  doc: 'The string or binary value at exactly `len`: padded at its start, or cut at its end.',
  examples: { "lpad('7', 3, '0')": '007' },
})

export const rpad = defineScalar({
  ...padding(false),
  name: 'rpad',
  doc: 'The string or binary value at exactly `len`: padded or cut at its end.',
  examples: { "rpad('a', 4, 'xy')": 'axyx' },
})
