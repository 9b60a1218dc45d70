import { AGGREGATE } from './aggregate'
import { BIT } from './bit'
import { COLLECTION } from './collection'
import { CONDITIONAL } from './conditional'
import { CSV_FUNCTIONS } from './csv'
import { DATETIME } from './datetime'
import type { FunctionDefinition } from './definition'
import { GENERATOR } from './generator'
import { HASH } from './hash'
import { JSON_FUNCTIONS } from './json'
import { MATH } from './math'
import { MISC } from './misc'
import { OPERATORS } from './operators'
import { REGEX } from './regex'
import { SKETCH } from './sketch'
import { STRING_FUNCTIONS } from './string'
import { URL_FUNCTIONS } from './url'
import { VARIANT_FUNCTIONS } from './variant'
import { WINDOW } from './window'
import { XML_FUNCTIONS } from './xml'
import * as textRecords from './documents/text-records'
import * as conversion from './operators/cast-shorthands'

/** A module that exports function definitions and nothing else. */
export type DefinitionFile = Readonly<Record<string, FunctionDefinition>>

/** Each family is a folder whose index lists its definition files. The keys are the reference page's headings. */
export const FAMILIES: Readonly<Record<string, readonly DefinitionFile[]>> = {
  Operators: OPERATORS,
  Conditional: CONDITIONAL,
  Conversion: [conversion],
  Math: MATH,
  Bitwise: BIT,
  Hash: HASH,
  String: STRING_FUNCTIONS,
  'Regular expressions': REGEX,
  URL: URL_FUNCTIONS,
  'Date and time': DATETIME,
  Collection: COLLECTION,
  JSON: JSON_FUNCTIONS,
  CSV: CSV_FUNCTIONS,
  Variant: VARIANT_FUNCTIONS,
  XML: XML_FUNCTIONS,
  Generator: [...GENERATOR, textRecords],
  Aggregate: AGGREGATE,
  Sketch: SKETCH,
  Window: WINDOW,
  Miscellaneous: MISC,
}
