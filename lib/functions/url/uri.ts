/** Parses as `java.net.URI` does: by RFC 2396, strictly, and without changing anything, unlike the global `URL`. */
export interface Uri {
  readonly scheme?: string
  readonly authority?: string
  readonly userInfo?: string
  readonly host?: string
  readonly path?: string
  readonly query?: string
  readonly fragment?: string
}

const PARTS = /^(?:([^:/?#]*):)?((?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?)(?:#([^#]*))?$/
const FORBIDDEN = /[\p{Cc}\p{Z}"<>\\^`{|}]|%(?![\da-fA-F]{2})/u
const SERVER = /^(?:([^@[\]]*)@)?(\[[^\]]*\]|[a-z\d.-]+)(?::(\d*))?$/i

/** The address may end with a zone, which `URL` does not take. */
function isIpv6(text: string): boolean {
  const address = /^([\da-f:.]+)(?:%[\da-z.:-]+)?$/i.exec(text)?.[1]
  return address !== undefined && URL.canParse(`http://[${address}]`)
}

function isHost(host: string): boolean {
  if (host.startsWith('[')) return isIpv6(host.slice(1, -1))
  if (/^\d+(\.\d+){3}$/.test(host)) return host.split('.').every((byte) => Number(byte) < 256)
  const labels = host.replace(/\.$/, '').split('.')
  return labels.every((label) => !/^$|^-|-$/.test(label)) && (labels.length === 1 || /^[a-z]/i.test(labels.at(-1)!))
}

/** An authority that is not `user@host:port` is allowed, but has no host. */
function serverOf(authority: string): Pick<Uri, 'userInfo' | 'host'> | undefined {
  const [, userInfo, host, port = ''] = SERVER.exec(authority) ?? []
  if (host !== undefined && isHost(host) && Number(port) < 2 ** 31) return { userInfo, host }
  return /[[\]]/.test(authority) ? undefined : {}
}

export function parseUri(text: string): Uri | undefined {
  const parts = FORBIDDEN.test(text) ? null : PARTS.exec(text)
  if (!parts) return undefined
  const [, scheme, rest, authority, path, query, fragment] = parts as (string | undefined)[]
  if (scheme !== undefined && (!/^[a-z][a-z\d+.-]*$/i.test(scheme) || !rest)) return undefined
  // An opaque URI, such as mailto:a@b.
  if (scheme && rest![0] !== '/') return { scheme, fragment }
  if (/[[\]]/.test(path!) || (rest === '//' && fragment === undefined)) return undefined
  const server = authority ? serverOf(authority) : {}
  return server && { scheme, authority: authority || undefined, ...server, path, query, fragment }
}
