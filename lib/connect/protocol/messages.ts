import { CATALOG_MESSAGES } from './catalog-messages'
import type { FieldDeclaration, Scalars } from './declaration'
import { PLAN_MESSAGES } from './plan-messages'
import { type METHODS, SERVICE_MESSAGES } from './service-messages'
import { VALUE_MESSAGES } from './value-messages'

export const MESSAGES = { ...VALUE_MESSAGES, ...PLAN_MESSAGES, ...CATALOG_MESSAGES, ...SERVICE_MESSAGES }

type Messages = typeof MESSAGES
export type MessageName = keyof Messages

/** A field that holds its type's default (0, false, no elements) may be absent. */
export type Message<Name extends MessageName> = {
  readonly [Field in keyof Messages[Name]]?: FieldValue<Messages[Name][Field]>
}

/** A relation may be given already encoded, so that a plan shares the bytes of the plans that it is built on. */
export type Relation = Message<'Relation'> | Uint8Array

type FieldValue<Field> = Field extends FieldDeclaration
  ? Field[2] extends 'repeated'
    ? readonly ValueOf<Field[1]>[]
    : ValueOf<Field[1]>
  : never

type ValueOf<Type> = Type extends keyof Scalars
  ? Scalars[Type]
  : Type extends 'Relation'
    ? Relation
    : Type extends MessageName
      ? Message<Type>
      : keyof Type

export type Method = keyof typeof METHODS
export type Request<M extends Method> = Message<(typeof METHODS)[M][0]>
export type Response<M extends Method> = Message<(typeof METHODS)[M][1]>

export function toEntries(record: Readonly<Record<string, string>>): Message<'TextEntry'>[] {
  return Object.entries(record).map(([key, value]) => ({ key, value }))
}

export function fromEntries(entries: readonly Message<'TextEntry'>[] = []): Record<string, string> {
  return Object.fromEntries(entries.map(({ key = '', value = '' }) => [key, value]))
}
