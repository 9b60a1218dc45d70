import { IllegalArgumentException } from '../../data/errors/exceptions'
import { BINARY, BOOLEAN, STRING } from '../../data/types/data-types'
import { host } from '../../host/index'
import { decodeUtf8, hexText } from '../../semantics/casts/cast-to-text'
import { type CallSite, defineRewrite, defineScalar, type ExprBuilder } from '../definition'

const { isUtf8 } = host.bytes

/** Our strings are always valid, so bytes that are cast to a string just to be checked are checked as bytes. */
function utf8Check(internalName: string) {
  return {
    params: 'str',
    args: [[STRING, BINARY]],
    rewrite: ({ args: [text] }: CallSite, build: ExprBuilder) =>
      build.call(internalName, text.kind === 'Cast' && text.child.type.kind === 'binary' ? text.child : text),
  } as const
}

type Text = string | Uint8Array
const CHECKS_TEXT = { internal: true, examples: {}, params: 'str', args: [[STRING, BINARY]], nullable: true } as const
const textType = ({ args: [{ type }] }: CallSite) => (type.kind === 'string' ? type : STRING)
const validText = (text: Text): string | null =>
  typeof text === 'string' ? text : isUtf8(text) ? decodeUtf8(text) : null

export const utf8OrNull = defineScalar({
  ...CHECKS_TEXT,
  name: 'utf8_or_null',
  doc: 'The logic of `try_validate_utf8`.',
  returns: textType,
  evaluate: validText,
})

export const utf8OrError = defineScalar({
  ...CHECKS_TEXT,
  name: 'utf8_or_error',
  doc: 'The logic of `validate_utf8`.',
  returns: textType,
  evaluate(text: Text) {
    const valid = validText(text)
    if (valid === null)
      throw new IllegalArgumentException('INVALID_UTF8_STRING', `X'${hexText(text as Uint8Array)}' is not valid UTF-8.`)
    return valid
  },
})

export const utf8Validity = defineScalar({
  ...CHECKS_TEXT,
  name: 'utf8_validity',
  doc: 'The logic of `is_valid_utf8`.',
  returns: BOOLEAN,
  evaluate: (text: Text) => typeof text === 'string' || isUtf8(text),
})

export const isValidUtf8 = defineRewrite({
  ...utf8Check('utf8_validity'),
  name: 'is_valid_utf8',
  doc: 'Whether the bytes are valid UTF-8.',
  examples: { "is_valid_utf8(X'80')": 'false' },
})

export const validateUtf8 = defineRewrite({
  ...utf8Check('utf8_or_error'),
  name: 'validate_utf8',
  doc: 'The text, or an error if its bytes are not valid UTF-8.',
  examples: { "validate_utf8(X'41')": 'A' },
})

export const tryValidateUtf8 = defineRewrite({
  ...utf8Check('utf8_or_null'),
  name: 'try_validate_utf8',
  doc: 'The text, or NULL if its bytes are not valid UTF-8.',
  examples: { "try_validate_utf8(X'80')": 'NULL' },
})

export const makeValidUtf8 = defineScalar({
  name: 'make_valid_utf8',
  doc: 'The text, with U+FFFD in place of any bytes that are not valid UTF-8.',
  examples: { "make_valid_utf8(X'4180')": 'A\ufffd' },
  params: 'str',
  args: [STRING],
  returns: textType,
  nullable: true,
  // The cast to a string has done the replacing.
  evaluate: (text: string) => text,
})
