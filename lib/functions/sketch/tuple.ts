import { BINARY, type DataType, DOUBLE, INT, LONG, STRING } from '../../data/types/data-types'
import { type ArgType } from '../../semantics/type-rules/coercion'
import { shownAs } from '../call-shapes'
import { type CallSite, defineAggregate, defineScalar, type FunctionDefinition } from '../definition'
import type { Sample } from './algorithms/theta-sample'
import type { SummaryFormat } from './algorithms/tuple-summaries'
import {
  DEFAULT_LG_K,
  intersectionAggregator,
  intersectionOf,
  KEY_TYPES,
  type SampleKind,
  sizeProblem,
  thetaKind,
  tupleKind,
  unionAggregator,
  unionOf,
} from './sketch-samples'
import { algorithms, refusal, requiredConstant, SKETCH_AGGREGATE } from './sketch-support'

/** Each function exists once for each type of summary. */
interface Variant {
  readonly suffix: string
  readonly format: SummaryFormat
  readonly summary: DataType
  readonly total: DataType
}

interface Options {
  readonly lgK: number
  readonly mode: number
}
type OptionName = 'lgNomEntries' | 'mode'

const MODES = ['sum', 'min', 'max', 'alwaysone']
const DEFAULTS = { lgNomEntries: DEFAULT_LG_K, mode: 'sum' }
const ALL_OPTIONS: readonly OptionName[] = ['lgNomEntries', 'mode']

const OPERATIONS = {
  union: { doc: 'either', keys: '4.0', options: ALL_OPTIONS },
  intersection: { doc: 'both', keys: '2.0', options: ['mode'] },
  difference: { doc: 'only the first', keys: '1.0', options: [] },
} as const

/** The declaration of the parameters `inputs`, and of the constant options that follow them. */
function signature(inputs: Readonly<Record<string, ArgType>>, options: readonly OptionName[]) {
  const names = Object.keys(inputs)
  const given = <T extends number | string>(call: CallSite, option: OptionName): T | undefined =>
    options.includes(option) ? requiredConstant<T>(call, names.length + options.indexOf(option), option) : undefined
  return {
    params: [...names, ...options.map((option) => `${option}: lit = ${JSON.stringify(DEFAULTS[option])}`)].join(', '),
    args: [...Object.values(inputs), ...options.map((option) => (option === 'mode' ? STRING : INT))],
    constants: options.map((_, i) => names.length + i),
    display: shownAs(undefined, ...names, ...options.map((option) => `${DEFAULTS[option]}`)),
    bind(call: CallSite): Options {
      const lgK = given<number>(call, 'lgNomEntries') ?? DEFAULTS.lgNomEntries
      const problem = sizeProblem(lgK)
      if (problem) throw refusal(call, problem)
      const name = given<string>(call, 'mode') ?? DEFAULTS.mode
      const mode = MODES.indexOf(name.toLowerCase())
      if (mode < 0) throw refusal(call, `the mode must be one of ${MODES.join(', ')}, but it is '${name}'.`)
      return { lgK, mode }
    },
  }
}

function kindOf({ name, bound }: CallSite<Options>, { format }: Variant): SampleKind {
  return tupleKind(name, format, bound.mode)
}

function aggregates(variant: Variant): FunctionDefinition[] {
  const { suffix } = variant
  const [build, estimate] = [`tuple_sketch_agg_${suffix}`, `tuple_sketch_estimate_${suffix}`]
  const ofColumn = (name: string): string =>
    `${estimate}(${name}(s)) FROM (SELECT ${build}(id DIV 3, 1) s FROM range(5) GROUP BY id % 3)`
  return [
    defineAggregate({
      name: build,
      doc: `A theta sketch of the keys that keeps one ${suffix} for each: by \`mode\`, the sum, min or max of its summaries, or always one.`,
      examples: { [`${estimate}(${build}(id % 4, 1)) FROM range(10)`]: '4.0' },
      ...SKETCH_AGGREGATE,
      ...signature({ key: KEY_TYPES, summary: variant.summary }, ALL_OPTIONS),
      prepare: (call) => unionAggregator(kindOf(call, variant), call.bound.lgK, call.args[0].type),
    }),
    defineAggregate({
      name: `tuple_union_agg_${suffix}`,
      doc: 'The union of a column of tuple sketches. `mode` combines the summaries of a key.',
      examples: { [ofColumn(`tuple_union_agg_${suffix}`)]: '2.0' },
      ...SKETCH_AGGREGATE,
      ...signature({ child: BINARY }, ALL_OPTIONS),
      prepare: (call) => unionAggregator(kindOf(call, variant), call.bound.lgK),
    }),
    defineAggregate({
      name: `tuple_intersection_agg_${suffix}`,
      doc: 'The intersection of a column of tuple sketches. `mode` combines the summaries of a key.',
      examples: { [ofColumn(`tuple_intersection_agg_${suffix}`)]: '1.0' },
      ...SKETCH_AGGREGATE,
      ...signature({ child: BINARY }, ['mode']),
      prepare: (call) => intersectionAggregator(kindOf(call, variant)),
    }),
  ]
}

function setOperation(variant: Variant, operation: keyof typeof OPERATIONS, withTheta: boolean): FunctionDefinition {
  const { suffix, format } = variant
  const { doc, keys, options } = OPERATIONS[operation]
  const name = `tuple_${operation}_${withTheta ? 'theta_' : ''}${suffix}`
  const second = withTheta ? 'theta_sketch_agg(id + 1)' : `tuple_sketch_agg_${suffix}(id + 1, 1)`
  const example = `tuple_sketch_estimate_${suffix}(${name}(tuple_sketch_agg_${suffix}(id, 1), ${second})) FROM range(3)`
  return defineScalar({
    name,
    doc: `A tuple sketch of the keys that are in ${doc} of ${withTheta ? 'a tuple and a theta sketch' : 'two tuple sketches'}.`,
    examples: { [example]: keys },
    ...signature({ first: BINARY, second: BINARY }, options),
    strictArgs: true,
    returns: BINARY,
    prepare(call) {
      const { difference, neutralSummary } = algorithms()
      const kind = kindOf(call, variant)
      const other = withTheta ? thetaKind(name, neutralSummary(format, call.bound.mode)) : kind
      const operate = {
        union: (left: Sample, right: Sample) => unionOf(kind, call.bound.lgK, left, right),
        intersection: (left: Sample, right: Sample) => intersectionOf(kind, left, right),
        difference,
      }[operation]
      return (left: Uint8Array, right: Uint8Array) => kind.write(operate(kind.read(left), other.read(right)))
    },
  })
}

function totalOf({ entries }: Sample, mode: number): number {
  const values = entries.map(({ summary }) => summary.value)
  if (MODES[mode] === 'alwaysone' || values.length === 0) return values.length
  const combine = [(a: number, b: number) => a + b, Math.min, Math.max][mode]
  return values.reduce((total, value) => combine(total, value))
}

function readings(variant: Variant): FunctionDefinition[] {
  const { suffix } = variant
  const reading = (what: string, doc: string, result: string, of: (sample: Sample, mode: number) => number) =>
    defineScalar({
      name: `tuple_sketch_${what}_${suffix}`,
      doc,
      examples: {
        [`int(tuple_sketch_${what}_${suffix}(tuple_sketch_agg_${suffix}(id % 2, 3))) FROM range(4)`]: result,
      },
      ...signature({ child: BINARY }, what === 'summary' ? ['mode'] : []),
      strictArgs: true,
      returns: what === 'summary' ? variant.total : DOUBLE,
      prepare(call) {
        const { read } = kindOf(call, variant)
        return (bytes: Uint8Array) => of(read(bytes), call.bound.mode)
      },
    })
  return [
    reading('estimate', 'About how many distinct keys a tuple sketch stands for.', '2', (sample) =>
      algorithms().estimateOf(sample),
    ),
    reading('theta', 'The fraction of all keys that a tuple sketch keeps.', '1', (sample) =>
      algorithms().fractionOf(sample),
    ),
    reading('summary', 'The summaries that a tuple sketch keeps, combined by `mode`.', '12', totalOf),
  ]
}

const VARIANTS: readonly Variant[] = [
  { suffix: 'double', format: 'Double', summary: DOUBLE, total: DOUBLE },
  { suffix: 'integer', format: 'Int32', summary: INT, total: LONG },
]

export const TUPLE = VARIANTS.map((variant) => {
  const operations = (['union', 'intersection', 'difference'] as const).flatMap((operation) =>
    [false, true].map((withTheta) => setOperation(variant, operation, withTheta)),
  )
  const definitions = [...aggregates(variant), ...operations, ...readings(variant)]
  return Object.fromEntries(definitions.map((definition) => [definition.name, definition]))
})
