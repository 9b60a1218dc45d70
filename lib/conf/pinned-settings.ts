/**
 * The body of a view or a function is analyzed under settings of its own. The calls and casts that are bound there carry
 * those that differ from the session's, since a time zone and the like are read when a query runs.
 */
import type { Settings } from './setting'

const PINNED = 'flintframe.query.pinnedSettings'

export function withPinned(settings: Settings, pinned: Settings): Settings {
  return { ...settings, ...pinned, [PINNED]: JSON.stringify(pinned) }
}

export function pinnedSettings(settings: Settings): Settings | undefined {
  return settings[PINNED] === undefined ? undefined : (JSON.parse(settings[PINNED]) as Settings)
}

/** For the node of an expression that is bound under `settings`. */
export function pinsOf(settings: Settings): { readonly pinned: Settings } | undefined {
  const pinned = pinnedSettings(settings)
  return pinned && { pinned }
}

/** The settings under which a node is evaluated. */
export function settingsFor({ pinned }: { readonly pinned?: Settings }, settings: Settings): Settings {
  return pinned ? { ...settings, ...pinned } : settings
}
