import { DOUBLE } from '../../data/types/data-types'
import { shownAs } from '../call-shapes'
import { defineScalar, type ScalarFunction } from '../definition'

type Examples = Record<string, string>

/** V8 and Java share fdlibm, but V8 alone rounds exp(1) to `Math.E`. */
const FDLIBM_E = 2.7182818284590455

function javaExp(x: number): number {
  return x === 1 ? FDLIBM_E : Math.exp(x)
}

function javaCosh(x: number): number {
  return Math.abs(x) === 1 ? (FDLIBM_E + 1 / FDLIBM_E) / 2 : Math.cosh(x)
}

/** Spark names these columns in capitals. */
function unary(name: string, doc: string, examples: Examples, evaluate: (x: number) => number | null): ScalarFunction {
  const display = shownAs(name.toUpperCase())
  return defineScalar({
    name,
    doc,
    examples,
    params: 'col',
    args: [DOUBLE],
    returns: DOUBLE,
    nullable: true,
    display,
    evaluate,
  })
}

function binary(
  name: string,
  doc: string,
  examples: Examples,
  evaluate: (a: number, b: number) => number,
): ScalarFunction {
  const display = shownAs(name.toUpperCase())
  return defineScalar({ name, doc, examples, params: 'col1, col2', args: [DOUBLE], returns: DOUBLE, display, evaluate })
}

function constant(name: string, doc: string, value: number): ScalarFunction {
  const examples = { [`${name}()`]: String(value) }
  const display = shownAs(name.toUpperCase())
  return defineScalar({ name, doc, examples, params: '', args: [], returns: DOUBLE, display, evaluate: () => value })
}

/** The alias names its column as it is written, while the main name has capitals. */
function withAlias(definition: ScalarFunction, alias: string): ScalarFunction {
  const display: ScalarFunction['display'] = (args, { name }) =>
    `${name === alias ? name : name.toUpperCase()}(${args.join(', ')})`
  return { ...definition, aliases: [alias], display }
}

function positiveOnly(logarithm: (x: number) => number): (x: number) => number | null {
  return (x) => (x <= 0 ? null : logarithm(x))
}

function roundHalfEven(x: number): number {
  return Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x)
}

export const e = constant('e', "Euler's number.", Math.E)
export const pi = constant('pi', 'The number π.', Math.PI)

export const sqrt = unary('sqrt', 'The square root; NaN for a negative number.', { 'sqrt(6.25)': '2.5' }, Math.sqrt)
export const cbrt = unary('cbrt', 'The cube root.', { 'cbrt(-8)': '-2.0' }, Math.cbrt)
export const exp = unary('exp', 'e to the given power.', { 'exp(2)': '7.38905609893065' }, javaExp)
export const expm1 = unary('expm1', '`exp(x) - 1`, accurate near zero.', { 'expm1(1e-20)': '1.0E-20' }, Math.expm1)
export const power = withAlias(
  binary('power', 'The first number to the power of the second.', { 'power(2, -2)': '0.25' }, Math.pow),
  'pow',
)
export const hypot = binary(
  'hypot',
  '`sqrt(a² + b²)`, without overflow on the way.',
  { 'hypot(5, 12)': '13.0' },
  (a, b) => {
    const plain = Math.sqrt(a * a + b * b)
    return plain > 1e-150 && plain < 1e150 ? plain : Math.hypot(a, b)
  },
)

export const ln: ScalarFunction = {
  ...unary(
    'ln',
    'The natural logarithm; NULL unless the number is positive.',
    { 'ln(0)': 'NULL' },
    positiveOnly(Math.log),
  ),
  display: undefined,
}
export const log10 = unary(
  'log10',
  'The logarithm in base 10; NULL unless the number is positive.',
  { 'log10(1000)': '3.0' },
  positiveOnly(Math.log10),
)
export const log2 = unary(
  'log2',
  'The logarithm in base 2; NULL unless the number is positive.',
  { 'log2(32)': '5.0' },
  positiveOnly((x) => Math.log(x) / Math.LN2),
)
export const log1p = unary('log1p', '`ln(1 + x)`, accurate near zero.', { 'log1p(1e-20)': '1.0E-20' }, (x) =>
  x <= -1 ? null : Math.log1p(x),
)

export const log = defineScalar({
  name: 'log',
  doc: 'The logarithm of the second number in the base of the first; of one number, the natural logarithm.',
  examples: { 'log(4, 16)': '2.0' },
  params: 'arg1, arg2?',
  args: [DOUBLE],
  returns: DOUBLE,
  nullable: true,
  display: (args) => `LOG(${(args.length === 1 ? ['E()', ...args] : args).join(', ')})`,
  prepare: ({ args }) =>
    args.length === 1
      ? positiveOnly(Math.log)
      : (base: number, x: number) => (base <= 0 || x <= 0 ? null : Math.log(x) / Math.log(base)),
})

export const sin = unary('sin', 'The sine of an angle in radians.', { 'sin(pi() / 2)': '1.0' }, Math.sin)
export const cos = unary('cos', 'The cosine of an angle in radians.', { 'cos(pi())': '-1.0' }, Math.cos)
export const tan = unary('tan', 'The tangent of an angle in radians.', { 'tan(0.5)': '0.5463024898437905' }, Math.tan)
export const cot = unary(
  'cot',
  'The cotangent of an angle in radians.',
  { 'cot(0)': 'Infinity' },
  (x) => 1 / Math.tan(x),
)
export const sec = unary('sec', 'The secant of an angle in radians.', { 'sec(pi())': '-1.0' }, (x) => 1 / Math.cos(x))
export const csc = unary(
  'csc',
  'The cosecant of an angle in radians.',
  { 'csc(pi() / 2)': '1.0' },
  (x) => 1 / Math.sin(x),
)
export const asin = unary('asin', 'The inverse sine, in radians.', { 'asin(1)': '1.5707963267948966' }, Math.asin)
export const acos = unary('acos', 'The inverse cosine, in radians.', { 'acos(-1)': '3.141592653589793' }, Math.acos)
export const atan = unary('atan', 'The inverse tangent, in radians.', { 'atan(1)': '0.7853981633974483' }, Math.atan)
export const atan2 = binary(
  'atan2',
  'The angle in radians of the point (x, y), given y first.',
  { 'atan2(0, -1)': '3.141592653589793' },
  (y, x) => Math.atan2(y + 0, x + 0), // -0.0 counts as 0.0
)

export const sinh = unary('sinh', 'The hyperbolic sine.', { 'sinh(1)': '1.1752011936438014' }, Math.sinh)
export const cosh = unary('cosh', 'The hyperbolic cosine.', { 'cosh(1)': '1.543080634815244' }, javaCosh)
export const tanh = unary('tanh', 'The hyperbolic tangent.', { 'tanh(40)': '1.0' }, Math.tanh)
export const asinh = unary('asinh', 'The inverse hyperbolic sine.', { 'asinh(0.75)': '0.6931471805599453' }, Math.asinh)
export const acosh = unary(
  'acosh',
  'The inverse hyperbolic cosine.',
  { 'acosh(1.25)': '0.6931471805599453' },
  Math.acosh,
)
export const atanh = unary(
  'atanh',
  'The inverse hyperbolic tangent.',
  { 'atanh(1)': 'Infinity' },
  (x) => 0.5 * (Math.log1p(x) - Math.log1p(-x)),
)

export const degrees = unary(
  'degrees',
  'Radians as degrees.',
  { 'degrees(pi() / 2)': '90.0' },
  (x) => x * (180 / Math.PI),
)
export const radians = unary(
  'radians',
  'Degrees as radians.',
  { 'radians(90)': '1.5707963267948966' },
  (x) => x * (Math.PI / 180),
)

export const rint: ScalarFunction = {
  ...unary(
    'rint',
    'The nearest whole number, as a DOUBLE. A tie goes to the even one.',
    { 'rint(4.5)': '4.0' },
    roundHalfEven,
  ),
  display: undefined,
}

export const signum: ScalarFunction = {
  ...withAlias(
    unary('signum', '-1.0, 0.0 or 1.0, by the sign of a number or an interval.', { 'signum(-12)': '-1.0' }, (x) =>
      Math.sign(Number(x)),
    ),
    'sign',
  ),
  args: [[DOUBLE, 'yearMonthInterval', 'dayTimeInterval']],
}
