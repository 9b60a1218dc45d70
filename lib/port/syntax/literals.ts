import { nodeAt, type Expr, type TextPart } from './ast'
import type { Node } from './tree'

type ReadList = (nodes: readonly Node[]) => Expr

const ESCAPES: Readonly<Record<string, string>> = {
  '\n': '',
  '\\': '\\',
  "'": "'",
  '"': '"',
  a: '\x07',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
}

export function readNumber(node: Node): Expr {
  const text = node.source.replaceAll('_', '').toLowerCase()
  if (text.endsWith('j')) return nodeAt(node, { kind: 'Unreadable', reason: 'complex numbers are not supported' })
  return /^(0[xob].*|\d+)$/.test(text)
    ? nodeAt(node, { kind: 'Int', value: BigInt(text) })
    : nodeAt(node, { kind: 'Float', value: Number(text) })
}

/** One string, or several written side by side. */
export function readString(node: Node, readList: ReadList): Expr {
  const pieces = node.name === 'ContinuedString' ? node.children : [node]
  if (pieces.some((piece) => !/[rb]/.test(prefixOf(piece)) && /(?<!\\)\\N\{/.test(piece.source))) {
    return nodeAt(node, { kind: 'Unreadable', reason: 'a character given by its Unicode name is not supported' })
  }
  const parts = pieces.flatMap((piece) => partsOf(piece, readList))
  if (parts.some((part) => typeof part !== 'string')) return nodeAt(node, { kind: 'Template', parts })
  const value = parts.join('')
  return prefixOf(pieces[0]).includes('b')
    ? nodeAt(node, { kind: 'Bytes', value })
    : nodeAt(node, { kind: 'Str', value })
}

function prefixOf(node: Node): string {
  return node.source.slice(0, node.source.search(/['"]/)).toLowerCase()
}

function partsOf(node: Node, readList: ReadList): TextPart[] {
  const prefix = prefixOf(node)
  const quotes = /^('''|""")/.test(node.source.slice(prefix.length)) ? 3 : 1
  return interleave(node, prefix.length + quotes, node.source.length - quotes, readList, (raw) => {
    const text = prefix.includes('f') ? raw.replace(/([{}])\1/g, '$1') : raw
    return prefix.includes('r') ? text : unescape(text, prefix.includes('b'))
  })
}

function interleave(
  node: Node,
  start: number,
  end: number,
  readList: ReadList,
  decode: (text: string) => string,
): TextPart[] {
  const parts: TextPart[] = []
  let at = start
  for (const field of node.children.filter((child) => child.name === 'FormatReplacement')) {
    parts.push(decode(node.source.slice(at, field.from - node.from)), ...readField(field, readList))
    at = field.to - node.from
  }
  return [...parts, decode(node.source.slice(at, end))].filter((part) => part !== '')
}

function readField(field: Node, readList: ReadList): TextPart[] {
  const find = (name: string): Node | undefined => field.children.find((child) => child.name === name)
  const value = readList(field.children.filter((child) => !/^([{}]|Format(SelfDoc|Conversion|Spec))$/.test(child.name)))
  const [specNode, selfDoc] = [find('FormatSpec'), find('FormatSelfDoc')]
  const spec = specNode ? interleave(specNode, 1, specNode.source.length, readList, (text) => text) : []
  const conversion = find('FormatConversion')?.source.slice(1) ?? (selfDoc && !specNode ? 'r' : undefined)
  const label = selfDoc ? [/^[^]*?=\s*(?=[!:}])/.exec(field.source.slice(1))?.[0] ?? ''] : []
  return [...label, { value, conversion, spec }]
}

function unescape(text: string, isBytes: boolean): string {
  return text.replace(/\\([0-7]{1,3}|x\w\w|u\w{4}|U\w{8}|[^])/g, (whole, body: string) => {
    if (/^[0-7]/.test(body)) return String.fromCharCode(parseInt(body, 8))
    if (body.length === 1) return ESCAPES[body] ?? whole
    const code = Number(`0x${body.slice(1)}`)
    return (isBytes && body[0] !== 'x') || !(code <= 0x10ffff) ? whole : String.fromCodePoint(code)
  })
}
