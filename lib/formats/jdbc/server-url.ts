import { notImplemented } from '../../data/errors/exceptions'
import { warnOnce } from '../../data/errors/warnings'
import { host as platform } from '../../host/index'
import { FormatOptions, invalidOption } from '../../records/format-options'

const URL_FORM = /^jdbc:\w+:(?:\/\/(\[[\da-f:.]+\]|[\w.-]*)(?::(\d{1,5}))?(?:\/([^?/]*))?|([^?/]*))(?:\?(.*))?$/is

export interface ServerAddress {
  readonly host: string
  readonly port: number
  /** Empty if the URL names none. */
  readonly database: string
  readonly user: string
  /** The options, under the properties in the URL. */
  readonly properties: FormatOptions
}

/** No error repeats the URL, which may hold a password anywhere if it is malformed. */
export function parseServerUrl(options: FormatOptions, defaultPort: number, known: readonly string[]): ServerAddress {
  const url = options.text('url')!
  if (/^[^?@]*\/\/[^/?@]*,[^?@]*(\?|$)/.test(url)) throw notImplemented('A JDBC URL with several hosts', 'Name one.')
  const match = URL_FORM.exec(url)
  const [, host, port = defaultPort, afterHost, alone, query] = match ?? []
  if (!match || Number(port) > 65_535 || /[;=@]/.test(afterHost ?? alone ?? '')) {
    const scheme = url.split(':', 2).join(':')
    throw invalidOption('url', `must have the form ${scheme}://host:${defaultPort}/database?user=…&password=…`)
  }
  const properties = withUrlProperties(options, query, known)
  return {
    host: host?.replace(/^\[|\]$/g, '') || 'localhost',
    port: Number(port),
    database: decoded(afterHost ?? alone ?? ''),
    user: properties.text('user') ?? platform.system.userName(),
    properties,
  }
}

/** `query` is what follows the URL's `?`. */
export function withUrlProperties(
  options: FormatOptions,
  query: string | undefined,
  known: readonly string[],
): FormatOptions {
  const inUrl = [...new URLSearchParams(query)].map(([name, value]) => [name.toLowerCase(), value])
  // What follows an unescaped & in a password looks like a property, so none is named.
  if (inUrl.some(([name]) => !known.some((other) => other.toLowerCase() === name))) {
    warnOnce(`A property in the JDBC URL has no effect. Those that do are ${known.join(', ')}.`)
  }
  return new FormatOptions({ ...options.values, ...Object.fromEntries(inUrl) }, options.settings)
}

function decoded(text: string): string {
  return new URLSearchParams(`name=${text.replaceAll('&', '%26')}`).get('name')!
}
