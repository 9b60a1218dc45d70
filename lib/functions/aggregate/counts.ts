import { AnalysisException } from '../../data/errors/exceptions'
import { BOOLEAN, LONG } from '../../data/types/data-types'
import { type AggregateFunction, type Aggregator, defineAggregate } from '../definition'
import { resultAsState } from './aggregators'

function counting(
  update: Aggregator<number>['update'],
): Pick<AggregateFunction, 'returns' | 'nullable' | 'stateTypes' | 'prepare'> {
  const aggregator: Aggregator<number> = {
    create: () => 0,
    update,
    merge: (count, other) => count + other,
    finish: (count) => count,
    save: (count) => [count],
    load: ([count]) => count as number,
  }
  return { returns: LONG, nullable: false, stateTypes: resultAsState, prepare: () => aggregator }
}

export const count = defineAggregate({
  ...counting((rows) => rows + 1),
  name: 'count',
  doc: 'The number of rows in which no argument is NULL. `count(*)` counts every row.',
  examples: { 'count(x) FROM VALUES (4), (NULL), (4) t(x)': '2' },
  params: '...cols',
  bind({ args }) {
    if (args.length === 0)
      throw new AnalysisException('WRONG_NUM_ARGS.WITH_SUGGESTION', 'count needs an argument. count(*) counts rows.')
  },
  args: ['any'],
})

export const countIf = defineAggregate({
  ...counting((rows, holds: boolean) => rows + Number(holds)),
  name: 'count_if',
  doc: 'The number of rows in which the condition is true.',
  examples: { 'count_if(x > 4) FROM VALUES (4), (5), (NULL) t(x)': '1' },
  params: 'col',
  args: [BOOLEAN],
})

export const regrCount = defineAggregate({
  ...counting((rows) => rows + 1),
  name: 'regr_count',
  doc: 'The number of rows in which neither number is NULL.',
  examples: { 'regr_count(y, x) FROM VALUES (1, 2), (NULL, 3) t(y, x)': '1' },
  params: 'y, x',
  args: ['numeric'],
})
