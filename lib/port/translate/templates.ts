/** f-strings, `%` and `str.format`, as template literals. */
import { atom, helper, quote, templateText, unbroken, type Code } from '../output/code'
import { bracePieces, percentPieces, type Piece } from '../runtime/templates'
import { nodeAt, type Expr, type ExprOf, type Field, type TextPart } from '../syntax/ast'
import { INT, STR } from '../types'
import { Unportable, type Context } from './context'
import { isSimple, plain, reprOf, textOf, withMarkedFloats } from './conversions'

/** Text that had line breaks of its own in the Python keeps them. */
const keepsLines = (node: Expr): boolean => /^[a-z]*('''|""")/i.test(node.source) && node.source.includes('\n')

export function translateString(node: ExprOf<'Str'>): Code {
  return atom(keepsLines(node) ? `\`${templateText(node.value, true)}\`` : quote(node.value), STR)
}

/** What goes inside `${}` to print a value. JavaScript's own text will do for a string or an int. */
export function fieldText(code: Code): string {
  const text = code.type.kind === 'int' && !code.type.nullable ? code : textOf(code)
  const literal = /^'([^\\'`$]*)'$/.exec(text.text) ?? /^`([^`]*)`$/.exec(text.text)
  return literal ? literal[1] : `\${${unbroken(text.text)}}`
}

export function templateOf(context: Context, parts: readonly TextPart[], at: Expr): Code {
  if (parts.every((part) => typeof part === 'string')) return atom(quote(parts.join('')), STR)
  const [only] = parts
  if (parts.length === 1 && typeof only !== 'string') return textOf(fieldValue(context, only, at))
  const texts = parts.map((part) =>
    typeof part === 'string' ? templateText(part, keepsLines(at)) : fieldText(fieldValue(context, part, at)),
  )
  // A dollar that ends one part must not meet a brace that starts the next.
  return atom(
    `\`${texts.reduce((all, text) => (text.startsWith('{') ? all.replace(/\$$/, '\\$') : all) + text)}\``,
    STR,
  )
}

function fieldValue(context: Context, field: Field, at: Expr): Code {
  const value = converted(context.value(field.value), field.conversion)
  if (field.spec.length === 0) return value
  const spec = templateOf(context, field.spec, at)
  return helper('format', [/[eEfFgG%]'$/.test(spec.text) ? plain(value) : withMarkedFloats(value), spec], STR)
}

function converted(code: Code, conversion: string | undefined): Code {
  if (conversion === 'd') return code.type.kind === 'int' ? code : helper('int', [plain(code)], INT)
  if (conversion === 'a') throw new Unportable('the conversion !a is not supported')
  return conversion === 's' ? textOf(code) : conversion ? reprOf(code) : code
}

function piecesOf(read: (template: string) => Piece[], template: string): Piece[] {
  try {
    return read(template)
  } catch (error) {
    throw new Unportable((error as Error).message)
  }
}

/** The parts, or `undefined` if some slot cannot be filled now, or would evaluate its argument a second time. */
function partsOf(
  pieces: readonly Piece[],
  lookUp: (key: string) => Expr | undefined,
  used = new Set<Expr>(),
): TextPart[] | undefined {
  const parts: TextPart[] = []
  for (const piece of pieces) {
    if (typeof piece === 'string') {
      parts.push(piece)
      continue
    }
    const [value, spec] = [lookUp(piece.key), partsOf(piece.spec, lookUp, used)]
    if (!value || !spec || value.kind === 'Starred' || (used.has(value) && !isSimple(value))) return undefined
    used.add(value)
    parts.push({ value, spec, conversion: piece.conversion })
  }
  return parts
}

export function percentTemplate(context: Context, { left, right }: ExprOf<'Binary'>): Code | undefined {
  if (left.kind !== 'Str') return undefined
  const pieces = piecesOf(percentPieces, left.value)
  const slots = pieces.filter((piece) => typeof piece !== 'string').length
  const type = right.kind === 'Tuple' ? undefined : context.value(right).type
  const element = (i: number): Expr =>
    nodeAt(right, { kind: 'Subscript', owner: right, index: nodeAt(right, { kind: 'Int', value: BigInt(i) }) })
  const spread = type?.kind === 'tuple' ? (isSimple(right) ? type.items.map((_, i) => element(i)) : []) : [right]
  const args = right.kind === 'Tuple' ? right.items : spread
  const parts = args.length === slots ? partsOf(pieces, (key) => args[Number(key)]) : undefined
  return parts
    ? templateOf(context, parts, left)
    : helper('percent', [translateString(left), context.value(right, { marksFloats: true })], STR)
}

export function braceTemplate(context: Context, template: Expr, { args, keywords }: ExprOf<'Call'>): Code | undefined {
  if (template.kind !== 'Str' || args.some(({ kind }) => kind === 'Starred')) return undefined
  const lookUp = (key: string): Expr | undefined =>
    args[Number(key)] ?? keywords.find(({ name }) => name === key)?.value
  const parts = partsOf(piecesOf(bracePieces, template.value), lookUp)
  return parts && templateOf(context, parts, template)
}
