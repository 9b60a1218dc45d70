// What fixtures/pickle-v1 holds. `node pickled-values.cjs PACKAGE FOLDER` saves it with the flintframe at PACKAGE.
function pickledValues({ Row, Decimal, date, double, timestamp, timestampNtz, timedelta }) {
  return [
    [null, undefined, true, 0, -1, 2 ** 40, 1.5, NaN, -Infinity, 2n ** 70n, '', 'fünf 😀'],
    ['key', [1, [2, 3]]],
    { a: 1, nested: { b: [null] } },
    new Map([[1, 'x']]),
    new Set(['y']),
    Uint8Array.of(0, 255),
    new Date(86_400_000),
    Row({ id: 7, name: 'Ada' }),
    Decimal('12.340'),
    double(1),
    date(2024, 2, 29),
    timestamp(2024, 2, 29, 1, 2, 3, 456_789),
    timestampNtz(2024, 2, 29, 1, 2, 3, 456_789),
    timedelta({ days: 1, microseconds: 5 }),
    ...Array.from({ length: 40 }, (_, i) => [`word${i % 3}`, i]),
  ]
}

module.exports = { pickledValues }

if (require.main === module) {
  const flintframe = require(process.argv[2])
  const { sparkContext } = flintframe.SparkSession.builder.getOrCreate()
  sparkContext.parallelize(pickledValues(flintframe), 3).saveAsPickleFile(process.argv[3])
}
