import assert from 'node:assert/strict'
import fc from 'fast-check'
import { PySparkTypeError, PySparkValueError } from 'flintframe'
import { port } from 'flintframe/port'
import { execute, translateSource } from '../../../dist/port/compile.js'

function printedBy(source) {
  const [lines, { log }] = [[], console]
  console.log = (line) => lines.push(line)
  try {
    execute(translateSource(source, 'javascript'), 'test.js')
  } finally {
    console.log = log
  }
  return lines
}

describe('port', () => {
  const UNPORTABLE = [
    ['import pandas as pd\n\nframe = pd.DataFrame()\nframe.head().plot()', 3, /pandas/],
    ['(spark\n  .range(1)\n  .toPandas())', 3, /toPandas/],
    ['spark.readStream.format("rate").load()', 1, /Streaming/],
    ['spark.range(1).frobnicate()', 1, /DataFrame\.frobnicate/],
    ['sc.range(1).saveAsSequenceFile("p")', 1, /Hadoop/],
    ['spark._jvm.java', 1, /JVM/],
    ['from pyspark.sql import functions as F\nF.nope("a")', 2, /no function nope/],
    ['from helpers import *', 1, /helpers/],
    ['x = 1\nprint(y)', 2, /y is not defined/],
    ['sorted([1], cmp=None)', 1, /argument cmp/],
    ['x = 1\nasync def f():\n    pass\nf()', 2, /async/],
    ['x = 1\ny = = 2\n', 2, /not Python 3/],
    ['print "old"', 1, /print/],
  ]
  for (const [source, line, message] of UNPORTABLE) {
    it(`reports and marks, once: ${JSON.stringify(source)}`, () => {
      const { code, problems } = port(source)
      assert.deepEqual(
        problems.map((problem) => problem.line),
        [line],
      )
      assert.match(problems[0].message, message)
      assert.ok(code.includes(`// NOT PORTED (line ${line}): ${problems[0].message}`))
    })
  }

  it('imports only what is used, under a name that is free', () => {
    const { code } = port(
      'import os, datetime\nfrom pyspark.sql.functions import *\ndate = datetime.date(2024, 1, 2)\nc = sum("a")',
    )
    assert.deepEqual(code.match(/^import.*/gm), [
      "import { date as date_ } from 'flintframe'",
      "import { sum } from 'flintframe/functions'",
    ])
  })

  it('types a parameter that nothing calls by the members that it is asked for', () => {
    assert.match(
      port('def tidy(df):\n    return df.withColumn("b", df.a + 1)').code,
      /tidy\(df: DataFrame\): DataFrame/,
    )
  })

  it('comes to rest on a function that nests its own result', () => {
    assert.deepEqual(printedBy('def nest(n):\n    return [nest(n - 1)] if n else []\nprint(nest(2))'), ['[[[]]]'])
  })

  it('keeps any text as text, in strings and in comments', () => {
    const unit = fc.oneof(
      fc.constantFrom(...'`${}\\\'"*/\n\r\u2028\uFDD0\uFDD7\uFDDB'),
      fc.string({ unit: 'binary', maxLength: 1 }),
    )
    const property = fc.property(fc.string({ unit }), (text) => {
      const literal = [...text].map((char) => `\\U${char.codePointAt(0).toString(16).padStart(8, '0')}`).join('')
      const source = `"${literal}"\n# ${text.replace(/[\n\r]/g, '')}\nn = 1\nprint("${literal}")\nprint(f"${literal}{n}")\nprint("${literal}", n, "$", "{", sep="")`
      assert.deepEqual(printedBy(source), [text, `${text}1`, `${text}1\${`])
    })
    fc.assert(property, { seed: 1, numRuns: 200 })
  })

  it('reads a notebook, counting lines through its cells', () => {
    const cells = [
      { cell_type: 'markdown', source: ['# Title\n', 'Words'] },
      { cell_type: 'code', source: ['!ls\n', 'pair = (1, 2.0)\n', 'pair'] },
    ]
    const { code, problems } = port(JSON.stringify({ cells, nbformat: 4 }))
    assert.deepEqual(
      problems.map(({ line }) => line),
      [3],
    )
    assert.match(code, /\/\/ # Title\n\/\/ Words\n[^]*py\.display\(pair, '\(int, float\)'\)/)
  })

  it("keeps a notebook's set-up as comments, and shows what it displays", () => {
    const cells = ['!pip install pyspark', '%%time\ndisplay(spark.range(1))'].map((source) => ({
      cell_type: 'code',
      source,
    }))
    const { code, problems } = port(JSON.stringify({ cells, nbformat: 4 }))
    assert.deepEqual(problems, [])
    assert.match(code, /\/\/ !pip install pyspark\n[^]*spark\.range\(1\)\.show\(\)/)
  })

  it('refuses what is not a program', () => {
    assert.throws(() => port(1), PySparkTypeError)
    assert.throws(() => port('{"nbformat": 3, "worksheets": []}'), PySparkValueError)
  })
})
