const SHORT_ESCAPES = new Map(
  Object.entries({ '"': '"', '\\': '\\', '\b': 'b', '\f': 'f', '\n': 'n', '\r': 'r', '\t': 't' }),
)
const SPECIAL = /[^ !#-[\]-\uffff]/g
const SPECIAL_OR_WIDE = /[^ !#-[\]-\x7f]/g

/** A JSON string as Spark writes it. `JSON.stringify` differs in the case of its hexadecimal digits. */
export function quoteJson(text: string, asciiOnly = false): string {
  const special = asciiOnly ? SPECIAL_OR_WIDE : SPECIAL
  return `"${text.search(special) < 0 ? text : text.replace(special, escaped)}"`
}

function escaped(unit: string): string {
  return `\\${SHORT_ESCAPES.get(unit) ?? `u${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`}`
}
