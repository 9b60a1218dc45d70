// Compares what an example printed or raised with what its docstring shows, by the rules of Python's doctest.

/** The classes that PySpark wraps the JVM's errors in, which a traceback names in full. */
const CAPTURED = /^(?!PySpark).+Exception$/

function matchesWithEllipses(want, got) {
  const [first, ...pieces] = want.split('...')
  const last = pieces.pop()
  if (last === undefined) return want === got
  if (!got.startsWith(first) || !got.endsWith(last) || first.length + last.length > got.length) return false
  const middle = got.slice(0, got.length - last.length)
  let at = first.length
  return pieces.every((piece) => {
    const found = middle.indexOf(piece, at)
    at = found + piece.length
    return found >= 0
  })
}

function matches(wanted, printed, flags) {
  let [want, got] = [wanted.replace(/^<BLANKLINE>[^\S\n]*$/gm, ''), printed.replace(/^[^\S\n]+$/gm, '')]
  if (wanted === printed || want === got) return true
  if (flags.includes('NORMALIZE_WHITESPACE'))
    [want, got] = [want, got].map((text) => text.trim().split(/\s+/).join(' '))
  return flags.includes('ELLIPSIS') ? matchesWithEllipses(want, got) : want === got
}

function tracebackLine({ name, message }) {
  const module = CAPTURED.test(name) ? 'pyspark.errors.exceptions.captured.' : ''
  return `${module}${name}: ${message}\n`
}

const classIn = (line) => line.split(/[:\n]/)[0].split('.').at(-1)

/** What the example gave, if that is not what it should have. */
export function mismatchOf({ want, raises, flags }, { output, error }) {
  if (!error) {
    const printed = output === '' || output.endsWith('\n') ? output : `${output}\n`
    return matches(want, printed, flags) ? undefined : printed
  }
  const line = tracebackLine(error)
  if (raises === null) return line
  const isSameClass = flags.includes('IGNORE_EXCEPTION_DETAIL') && classIn(raises) === classIn(line)
  return isSameClass || matches(raises, line, flags) ? undefined : line
}
