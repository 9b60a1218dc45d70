import type { Element, Node } from '@xmldom/xmldom'
import { MAX_NESTING } from '../../data/json/json-cursor'
import { lazy } from '../../host/index'

const xmldom = lazy<typeof import('@xmldom/xmldom')>(() => require('@xmldom/xmldom'))

const [ELEMENT, TEXT, CDATA] = [1, 3, 4]
const PREFIX = /[<\s]([^\s<>/:="']+):/g

/** The root element, or what is wrong with the text. Entities other than XML's own are never expanded or fetched. */
export function parseXml(text: string): Element | string {
  const { DOMParser } = xmldom()
  // Spark knows nothing of namespaces, so a prefix need not be declared.
  const xmlns = Object.fromEntries(Array.from(text.matchAll(PREFIX), ([, prefix]) => [prefix, `urn:${prefix}`]))
  let problem: string | undefined
  const onError = (_level: string, message: string): void => {
    if (!message.startsWith('Unicode replacement')) problem ??= message.split('\n')[0]
  }
  try {
    const parser = new DOMParser({
      xmlns,
      onError,
      locator: false,
      normalizeLineEndings: (xml) => xml.replace(/\r\n?/g, '\n'),
    })
    const root = parser.parseFromString(text, 'text/xml').documentElement!
    return problem ?? (isTooDeep(root, 1) ? `it is nested more than ${MAX_NESTING} deep` : root)
  } catch (error) {
    if (problem === undefined) throw error
    return problem
  }
}

function isTooDeep(node: Node, depth: number): boolean {
  return (
    depth > MAX_NESTING || Array.from(node.childNodes).some((child) => isElement(child) && isTooDeep(child, depth + 1))
  )
}

function isElement(node: Node): node is Element {
  return node.nodeType === ELEMENT
}

/** The child elements and the runs of text between them. Comments do not end a run. */
export function contentOf(element: Element): (Element | string)[] {
  const content: (Element | string)[] = []
  for (const node of Array.from(element.childNodes)) {
    if (isElement(node)) content.push(node)
    else if (node.nodeType === TEXT || node.nodeType === CDATA) {
      content.push((typeof content.at(-1) === 'string' ? (content.pop() as string) : '') + node.nodeValue)
    }
  }
  return content
}
