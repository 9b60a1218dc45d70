import { DOUBLE } from '../../data/types/data-types'
import { type AggregateFunction, type Aggregator, defineAggregate, type TypedCallSite } from '../definition'
import {
  CO_MOMENT_TYPES,
  coMomentAggregator,
  MOMENT_TYPES,
  momentAggregator,
  type Moments,
  regressionAggregator,
} from './moments'

function ofOneColumn(
  names: string,
  doc: string,
  result: string,
  statistic: (moments: Moments) => number | null,
): AggregateFunction {
  const [name, ...aliases] = names.split(' ')
  return defineAggregate({
    name,
    aliases,
    doc,
    examples: { [`round(${name}(x), 3) FROM VALUES (1), (2), (6) t(x)`]: result },
    params: 'col',
    args: [DOUBLE],
    returns: DOUBLE,
    stateTypes: () => MOMENT_TYPES,
    prepare: () => momentAggregator(statistic),
  })
}

export const varPop = ofOneColumn('var_pop', 'The variance of a population.', '4.667', ([n, , m2]) => m2 / n)
export const varSamp = ofOneColumn(
  'var_samp variance',
  'The variance of a sample; NULL for one value.',
  '7.0',
  ([n, , m2]) => (n === 1 ? null : m2 / (n - 1)),
)
export const stddevPop = ofOneColumn('stddev_pop', 'The standard deviation of a population.', '2.16', ([n, , m2]) =>
  Math.sqrt(m2 / n),
)
export const stddevSamp = ofOneColumn(
  'stddev_samp stddev std',
  'The standard deviation of a sample; NULL for one value.',
  '2.646',
  ([n, , m2]) => (n === 1 ? null : Math.sqrt(m2 / (n - 1))),
)
export const skewness = ofOneColumn(
  'skewness',
  'The skewness; NULL if the values are all equal.',
  '0.595',
  ([n, , m2, m3]) => (m2 === 0 ? null : (Math.sqrt(n) * m3) / Math.sqrt(m2 * m2 * m2)),
)
export const kurtosis = ofOneColumn(
  'kurtosis',
  'The excess kurtosis; NULL if the values are all equal.',
  '-1.5',
  ([n, , m2, , m4]) => (m2 === 0 ? null : (n * m4) / (m2 * m2) - 3),
)

function ofTwoColumns(
  name: string,
  doc: string,
  result: string,
  prepare: (call: TypedCallSite) => Aggregator<unknown>,
  stateTypes = CO_MOMENT_TYPES,
): AggregateFunction {
  return defineAggregate({
    name,
    doc: `${doc} Rows in which either number is NULL are left out.`,
    examples: { [`round(${name}(y, x), 3) FROM VALUES (1, 1), (2, 3), (6, 5) t(y, x)`]: result },
    params: name.startsWith('regr_') ? 'y, x' : 'col1, col2',
    args: [DOUBLE],
    returns: DOUBLE,
    stateTypes: () => stateTypes,
    prepare,
  })
}

export const covarPop = ofTwoColumns('covar_pop', 'The covariance of a population.', '3.333', () =>
  coMomentAggregator(([n, , , ck]) => ck / n),
)
export const covarSamp = ofTwoColumns('covar_samp', 'The covariance of a sample.', '5.0', () =>
  coMomentAggregator(([n, , , ck]) => (n === 1 ? null : ck / (n - 1))),
)

export const corr = ofTwoColumns('corr', "Pearson's correlation coefficient.", '0.945', () =>
  coMomentAggregator(([, , , ck, xMk, yMk]) => (xMk === 0 || yMk === 0 ? null : ck / Math.sqrt(xMk * yMk))),
)

export const regrSlope = ofTwoColumns('regr_slope', 'The slope of the least-squares line.', '1.25', () =>
  regressionAggregator(([, , , ck, xMk]) => (xMk === 0 ? null : ck / xMk)),
)
export const regrIntercept = ofTwoColumns('regr_intercept', 'Where the least-squares line meets x = 0.', '-0.75', () =>
  regressionAggregator(([, x, y, ck, xMk]) => (xMk === 0 ? null : y - (ck / xMk) * x)),
)
export const regrR2 = ofTwoColumns(
  'regr_r2',
  'The share of the variance of `y` that the least-squares line explains.',
  '0.893',
  () =>
    coMomentAggregator(([, , , ck, ofY, ofX]) => {
      const correlation = ck / Math.sqrt(ofY * ofX)
      return ofX === 0 ? null : ofY === 0 ? 1 : correlation * correlation
    }),
)
export const regrSxy = ofTwoColumns(
  'regr_sxy',
  'The sum of the products of the deviations of `y` and `x`.',
  '10.0',
  () => coMomentAggregator(([, , , ck]) => ck),
)
export const regrSyy = ofTwoColumns(
  'regr_syy',
  'The sum of the squared deviations of `y`.',
  '14.0',
  () => momentAggregator(([, , m2]) => m2),
  MOMENT_TYPES,
)
export const regrSxx = ofTwoColumns('regr_sxx', 'The sum of the squared deviations of `x`.', '8.0', () =>
  regressionAggregator(([, , , , xMk]) => xMk),
)
