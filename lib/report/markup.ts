/** Finished markup. Only `markup` makes it, so any other string that reaches the page has been escaped. */
class Markup {
  constructor(readonly text: string) {}
}
export type { Markup }

export type Content = Markup | string | number | false | undefined | readonly Content[]

/** A template of HTML or SVG. Its values become text; attributes that hold one must be in double quotes. */
export function markup(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(parts.map((part, i) => part.replace(/\n\s*/g, '\n') + textOf(values[i])).join(''))
}

function textOf(content: Content): string {
  if (content === undefined || content === false) return ''
  if (content instanceof Markup) return content.text
  if (typeof content === 'number') return String(Math.round(content * 10) / 10)
  if (typeof content !== 'string') return content.map(textOf).join('')
  // Marks that reverse the direction of writing would reach past the name that holds them.
  return content
    .replace(/[\0\u202a-\u202e\u2066-\u2069]/g, '\ufffd')
    .replace(/[&<>"']/g, (one) => `&#${one.charCodeAt(0)};`)
}

/** A region that may scroll sideways, which the keyboard can then reach. */
export function scrolling(label: string, content: Content): Markup {
  return markup`<div class="scroll" role="group" tabindex="0" aria-label="${label}">${content}</div>`
}

export function table(headings: readonly string[], rows: readonly (readonly Content[])[], kind = 'numbers'): Markup {
  const head = headings.map((heading) => markup`<th scope="col">${heading}</th>`)
  const body = rows.map((cells) => markup`<tr>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>`)
  return markup`<table class="${kind}"><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table>`
}

/** Named figures. Those without a value are left out. */
export function figures(kind: string, entries: readonly (readonly [string, string | false])[]): Markup {
  const items = entries.map(([name, value]) => value !== false && markup`<div><dt>${name}</dt><dd>${value}</dd></div>`)
  return markup`<dl class="${kind}">${items}</dl>`
}
