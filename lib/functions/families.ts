import type { FunctionDefinition } from './definition'

/** A module that exports function definitions and nothing else. */
export type DefinitionFile = Readonly<Record<string, FunctionDefinition>>

/** Each family is a folder whose index lists its definition files. The keys are the reference page's headings. */
export const FAMILIES: Readonly<Record<string, readonly DefinitionFile[]>> = {}
