import * as approximations from './approximations'
import * as collecting from './collecting'
import * as countMinSketch from './count-min-sketch'
import * as counts from './counts'
import * as extremeBy from './extreme-by'
import * as histogram from './histogram-numeric'
import * as listagg from './listagg'
import * as mode from './mode'
import * as percentiles from './percentiles'
import * as reductions from './reductions'
import * as statistics from './statistical-aggregates'
import * as sums from './sums'

export const AGGREGATE = [
  counts,
  sums,
  reductions,
  extremeBy,
  statistics,
  collecting,
  listagg,
  percentiles,
  mode,
  approximations,
  histogram,
  countMinSketch,
]
