import { IllegalArgumentException, SparkRuntimeException } from '../../data/errors/exceptions'
import { arrayType, INT, mapType, STRING } from '../../data/types/data-types'
import { firstArgType, shownAs } from '../call-shapes'
import { mapBuilder } from '../collection/map-builder'
import { defineScalar } from '../definition'
import { matchedText, matching, searching, untrimmedText } from '../string/collated-calls'
import { type JavaPattern, javaPattern } from './java-pattern'

/** Only here does Spark let Java's own exception for a bad pattern through. */
function separatorOf(pattern: string): JavaPattern {
  try {
    return javaPattern(pattern)
  } catch (error) {
    if (!(error instanceof SparkRuntimeException)) throw error
    const message = error.message.replace(`[${error.condition}] `, '')
    throw new IllegalArgumentException(error.condition, message, { parameters: error.getMessageParameters() })
  }
}

/** The empty pattern gives the characters, with no empty part after them. */
function splitText(text: string, pattern: string, limit: number = -1): string[] {
  if (pattern !== '' || text === '') return separatorOf(pattern).split(text, limit)
  const characters = [...text]
  if (limit <= 0 || limit >= characters.length) return characters
  return [...characters.slice(0, limit - 1), characters.slice(limit - 1).join('')]
}

export const split = defineScalar({
  name: 'split',
  doc: 'The parts of the text around the matches of a Java regular expression; at most `limit`, if that is positive.',
  examples: { "split('a1b22c', '[0-9]+')": '[a, b, c]', "split('a,b,c', ',', 2)": '[a, b,c]' },
  params: 'str, pattern, limit?',
  args: matchedText(STRING, STRING, INT),
  returns: (call) => arrayType(firstArgType(call), false),
  display: shownAs(undefined, '', '', '-1'),
  prepare: matching(splitText),
})

export const strToMap = defineScalar({
  name: 'str_to_map',
  doc: 'A map of the text, split into pairs and then into keys and values by two regular expressions: `,` and `:` by default.',
  examples: { "str_to_map('a:1,b')": '{a -> 1, b -> NULL}' },
  params: 'text, pairDelim?, keyValueDelim?',
  args: untrimmedText(STRING),
  strictArgs: true,
  returns: (call) => mapType(firstArgType(call), firstArgType(call)),
  display: shownAs(undefined, '', ',', ':'),
  prepare(call) {
    const build = mapBuilder(call, firstArgType(call))
    const pairsOf = searching(
      (text: string, between: string, inside: string) =>
        splitText(text, between).map((pair) => splitText(pair, inside, 2)),
      // In a collation, the delimiters are plain text.
      (search) => (text, between, inside) => search.split(text, between).map((pair) => search.split(pair, inside, 2)),
    )(call)
    return (text: string, betweenPairs: string = ',', insidePair: string = ':') => {
      const pairs = pairsOf(text, betweenPairs, insidePair)
      return build(
        pairs.map(([key]) => key),
        pairs.map(([, value]) => value ?? null),
      )
    }
  },
})
