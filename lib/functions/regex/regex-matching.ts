import { SparkRuntimeException } from '../../data/errors/exceptions'
import { arrayType, BOOLEAN, INT, STRING } from '../../data/types/data-types'
import { invalidParameter, typeMismatch } from '../call-errors'
import { constantAt, firstArgType, shownAs } from '../call-shapes'
import { defineScalar } from '../definition'
import { characterCount, sliceCharacters } from '../string/code-points'
import { matchedText, matching } from '../string/collated-calls'
import { javaPattern, type JavaPattern, type Replacement } from './java-pattern'

function checkedGroup(name: string, pattern: JavaPattern, match: RegExpExecArray, number: number): string {
  if (number >= 0 && number <= pattern.groupCount) return pattern.group(match, number)
  const message = `the group must be from 0 to ${pattern.groupCount}, and is ${number}.`
  throw invalidParameter('REGEX_GROUP_INDEX', name, message, SparkRuntimeException)
}

export const rlike = defineScalar({
  name: 'rlike',
  aliases: ['regexp', 'regexp_like'],
  doc: 'Whether a Java regular expression matches somewhere in the text.',
  examples: { "'flint' RLIKE 'l.n'": 'true' },
  params: 'str, regexp',
  args: matchedText(STRING),
  returns: BOOLEAN,
  display: ([text, pattern], { name }) => `${name.toUpperCase()}(${text}, ${pattern})`,
  prepare: matching((text: string, pattern: string) => javaPattern(pattern).test(text)),
})

const EXTRACTS = {
  params: 'str, regexp, idx?',
  args: matchedText(STRING, STRING, INT),
  display: shownAs(undefined, '', '', '1'),
}

export const regexpExtract = defineScalar({
  ...EXTRACTS,
  name: 'regexp_extract',
  doc: 'The text of a group (1 by default; 0 is the whole) of the first match. Empty if nothing matches.',
  examples: { "regexp_extract('v12.4', '([0-9]+)[.]([0-9]+)', 2)": '4' },
  returns: firstArgType,
  prepare: matching((text: string, source: string, group: number = 1) => {
    const pattern = javaPattern(source)
    const match = pattern.find(text)
    return match ? checkedGroup('regexp_extract', pattern, match, group) : ''
  }),
})

export const regexpExtractAll = defineScalar({
  ...EXTRACTS,
  name: 'regexp_extract_all',
  doc: 'The text of a group (1 by default; 0 is the whole) of every match.',
  examples: { "regexp_extract_all('a1 b22', '([0-9]+)')": '[1, 22]' },
  returns: (call) => arrayType(firstArgType(call)),
  prepare: matching((text: string, source: string, group: number = 1) => {
    const pattern = javaPattern(source)
    return pattern.findAll(text).map((match) => checkedGroup('regexp_extract_all', pattern, match, group))
  }),
})

export const regexpInstr = defineScalar({
  ...EXTRACTS,
  name: 'regexp_instr',
  doc: 'Where the first match starts, from 1; 0 if there is none. As in Spark, `idx` does not change that.',
  examples: { "regexp_instr('ab12', '[0-9]')": '3' },
  returns: INT,
  display: shownAs(undefined, '', '', '0'),
  prepare: matching((text: string, pattern: string) => {
    const match = javaPattern(pattern).find(text)
    return match ? characterCount(text.slice(0, match.index)) + 1 : 0
  }),
})

export const regexpCount = defineScalar({
  name: 'regexp_count',
  doc: 'The number of matches.',
  examples: { "regexp_count('banana', 'an')": '2' },
  params: 'str, regexp',
  args: matchedText(STRING),
  returns: INT,
  prepare: matching((text: string, pattern: string) => javaPattern(pattern).findAll(text).length),
})

export const regexpSubstr = defineScalar({
  name: 'regexp_substr',
  doc: 'The first match; NULL if there is none, or it is empty.',
  examples: { "regexp_substr('ab12c', '[0-9]+')": '12' },
  params: 'str, regexp',
  args: matchedText(STRING),
  returns: firstArgType,
  nullable: true,
  prepare: matching((text: string, pattern: string) => javaPattern(pattern).find(text)?.[0] || null),
})

export const regexpReplace = defineScalar({
  name: 'regexp_replace',
  doc: 'Replaces every match, from a position on. In the replacement, `$1` and `${name}` stand for groups.',
  examples: { "regexp_replace('a-b', '(.)-(.)', '$2-$1')": 'b-a' },
  params: 'string, pattern, replacement, position?',
  args: matchedText(STRING, STRING, STRING, INT),
  constants: [3],
  bind(call) {
    if ((constantAt<number>(call, 3) ?? 1) < 1)
      throw typeMismatch('VALUE_OUT_OF_RANGE', call, 'the position must be at least 1.')
    return undefined
  },
  returns: firstArgType,
  display: shownAs(undefined, '', '', '', '1'),
  prepare(call) {
    let last: { pattern: JavaPattern; replacement: string; parts: Replacement } | undefined
    const partsOf = (pattern: JavaPattern, replacement: string): Replacement => {
      if (last?.pattern !== pattern || last.replacement !== replacement)
        last = { pattern, replacement, parts: pattern.parseReplacement(replacement) }
      return last.parts
    }
    return matching((text: string, source: string, replacement: string, position: number = 1) => {
      const pattern = javaPattern(source)
      const kept = position === 1 ? '' : sliceCharacters(text, 0, position - 1)
      if (position > 1 && kept === text) return text
      return kept + pattern.replaceAll(text.slice(kept.length), () => partsOf(pattern, replacement))
    })(call)
  },
})
