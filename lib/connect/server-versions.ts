import { notImplemented } from '../data/errors/exceptions'

/** A version that cannot be read, such as a vendor's, counts as recent. */
export function isAtLeast(version: string, major: number, minor: number): boolean {
  const [own, ownMinor] = version.split('.').map((part) => Number.parseInt(part))
  return !(own < major || (own === major && ownMinor < minor))
}

export function needsNewerServer(feature: string, needed: string, version: string): Error {
  return notImplemented(`${feature} on Spark ${version}`, `It needs a server of Spark ${needed} or later.`)
}
