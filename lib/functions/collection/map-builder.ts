import { readSetting } from '../../conf/setting'
import { MAP_KEY_DEDUP_POLICY } from '../../conf/settings/collection-settings'
import { SparkRuntimeException } from '../../data/errors/exceptions'
import { containsType, type DataType, mapType, sameType, sqlString } from '../../data/types/data-types'
import type { MapValue, Value } from '../../data/values/engine-values'
import { prettyText } from '../../semantics/casts/cast-to-text'
import { type Key, keyOf } from '../../semantics/ordering/comparators'
import type { ArgType } from '../../semantics/type-rules/coercion'
import type { tightestType } from '../../semantics/type-rules/common-type'
import { typeMismatch } from '../call-errors'
import type { CallSite } from '../definition'
import { type Items, mapAt, requireOrderable } from './collection-support'

export function checkKeyType(call: CallSite, key: DataType): DataType {
  if (!containsType(key, ({ kind }) => kind === 'map' || kind === 'variant')) return key
  throw typeMismatch('INVALID_MAP_KEY_TYPE', call, `${sqlString(key)} cannot be the key of a map.`)
}

/** The types for a map and a key to look for in it. */
export function keyedMap(call: CallSite, widen: typeof tightestType): ArgType[] {
  const map = mapAt(call)
  const key = widen(map.key, call.args[1].type, call.settings)
  if (!key) throw typeMismatch('MAP_FUNCTION_DIFF_TYPES', call, "the key must have the type of the map's keys.")
  requireOrderable(call, key)
  return [{ castTo: sameType(key, map.key) ? map : mapType(key, map.value, map.valueContainsNull) }, { castTo: key }]
}

/** Makes a map of keys and their values. A repeated key keeps its first place, if the session allows one at all. */
export function mapBuilder({ name, settings }: CallSite, keyType: DataType): (keys: Items, values: Items) => MapValue {
  const lastWins = readSetting(settings, MAP_KEY_DEDUP_POLICY) === 'LAST_WIN'
  const primitive = keyOf(keyType)

  return (keys, values) => {
    const places = new Map<Key, number>()
    const [keptKeys, keptValues]: Value[][] = [[], []]
    keys.forEach((key, i) => {
      if (key === null) throw new SparkRuntimeException('NULL_MAP_KEY', `${name} was given NULL as the key of a map.`)
      const identity = primitive(key)
      let place = places.get(identity)
      if (place === undefined) places.set(identity, (place = keptKeys.push(key === 0 ? 0 : key) - 1))
      else if (!lastWins) throw repeatedKey(name, prettyText(keyType, settings)(key))
      keptValues[place] = values[i]
    })
    return [keptKeys, keptValues]
  }
}

function repeatedKey(name: string, key: string): SparkRuntimeException {
  const message = `${name} was given the key ${key} twice. To keep the last value, set ${MAP_KEY_DEDUP_POLICY.key} to LAST_WIN.`
  return new SparkRuntimeException('DUPLICATED_MAP_KEY', message, { parameters: { key } })
}
