import assert from 'node:assert/strict'
import { EventEmitter } from 'node:events'
import { createRequire } from 'node:module'
import * as path from 'node:path'
import { format } from 'node:util'
import picomatch from 'picomatch'
import { Decimal, F, Row, StatCounter, date, double } from 'flintframe'
import { unwatched } from '../../../dist/scheduler/closure/index.js'
import { packClosure } from '../../../dist/scheduler/closure/pack.js'
import { POOL, freshSession, reasonsOf, stopSession } from './support.mjs'

const require = createRequire(import.meta.url)
const INPUT = [1, 2, 3, 4]

class Shape {
  static UNIT = 'cm'
  static {
    this.loads = (this.loads ?? 0) + 1
  }
  constructor(side) {
    this.side = side
  }
  get label() {
    return `${this.area()}${Shape.UNIT}`
  }
  area() {
    return this.side
  }
}

class Square extends Shape {
  area() {
    return super.area() ** 2
  }
  *[Symbol.iterator]() {
    yield this.side
  }
}

class Secret {
  #value
  constructor(value) {
    this.#value = value
  }
  reveal() {
    return this.#value
  }
}

function Legacy(n) {
  this.n = n
}
Legacy.prototype.twice = function () {
  return 2 * this.n
}

const isEven = (n) => n === 0 || isOdd(n - 1)
const isOdd = (n) => n !== 0 && isEven(n - 1)

/** Each makes a fresh function. */
const SHIPPED = {
  'captured values': () => {
    const [offset, big, table, day, pattern] = [10, 2n ** 70n, new Map([[2, new Set(['x'])]]), new Date(5), /[23]/]
    const bytes = Buffer.from('abcde')
    return (x) => [x + offset, big, table.get(x), day, pattern.test(x), bytes.toString('hex', x)]
  },
  'helpers that call each other': () => (x) => isEven(x),
  'shadowed, hoisted and destructured names': () => {
    const [a, b, c] = [1, 2, 3]
    return (x, { a: d = a } = {}) => {
      for (const b of [x]) var hoisted = b
      return [d, b, hoisted, { c }, inner()]
      function inner(a = 9) {
        return a
      }
    }
  },
  'classes and their instances': () => {
    const unit = new Square(3)
    return (x) => [new Square(x), unit.label, unit instanceof Shape, [...unit], Shape.loads]
  },
  'a constructor function': () => (x) => [new Legacy(x), new Legacy(x).twice()],
  'a class with private fields, used inside the task': () => (x) => new Secret(x).reveal(),
  'a bound method': () => {
    const rates = {
      base: 2,
      times(by, x) {
        return this.base * by * x
      },
    }
    return rates.times.bind(rates, 3)
  },
  'a cycle, a getter and a symbol': () => {
    const key = Symbol('key')
    const node = {
      [key]: 5,
      get size() {
        return this[key]
      },
    }
    node.self = node
    return (x) => x + node.self.size + node[key]
  },
  'one member of an object that cannot travel': () => {
    const config = { rate: 3, events: new EventEmitter() }
    return (x) => x * config.rate
  },
  "Node's modules": () => (x) => [path.join('a', format('%d', x)), require('node:os').EOL],
  'a package': () => (x) => picomatch('[12]')(String(x)),
  'a built-in function': () => Math.sqrt,
  "flintframe's values": () => {
    const row = Row({ price: Decimal('1.50'), day: date(2024, 2, 29), weight: double(1) })
    return (x) => [Row({ x }), row, String(row), row.price.times(x), typeof F.col]
  },
  'a class of ours that loads lazily': () => (x) => [new StatCounter([x]), new StatCounter() instanceof StatCounter],
  'process.env': () => {
    process.env.FLINTFRAME_TEST_VALUE = 'set late'
    return () => process.env.FLINTFRAME_TEST_VALUE
  },
}

/** Each makes a fresh function, beside what the metrics must say of it. */
const PINNED = [
  [
    /assigns to the captured `total`/,
    () => {
      let total = 0
      return (x) => (total += x)
    },
  ],
  [
    /`seen.push\(\)`/,
    () => {
      const seen = []
      return (x) => seen.push(x)
    },
  ],
  [
    /`counter.next\(\)`/,
    () => {
      const counter = {
        n: 0,
        next() {
          return ++this.n
        },
      }
      return () => counter.next()
    },
  ],
  [
    /changes a value that it captures/,
    () => {
      const seen = new Set()
      const note = (set, x) => set.add(x).size
      return (x) => note(seen, x)
    },
  ],
  [
    /`pattern.test\(\)`/,
    () => {
      const pattern = /a/g
      return () => pattern.test('aa')
    },
  ],
  [
    /`secret`.*Secret, with private fields/,
    () => {
      const secret = new Secret(7)
      return (x) => x + secret.reveal()
    },
  ],
  [
    /`events`.*EventEmitter/,
    () => {
      const events = new EventEmitter()
      return (x) => events.emit(String(x))
    },
  ],
  [
    /`numbers`.*iterator/,
    () => {
      const numbers = INPUT.values()
      return () => numbers.next().value
    },
  ],
  [
    /`this`/,
    () =>
      ({
        rate: 2,
        make() {
          return (x) => x * this.rate
        },
      }).make(),
  ],
  [
    /a class made inside the task/,
    () => (x) =>
      [() => x]
        .concat(x)
        .slice(x > 1 ? 1 : 0)
        .map((item) => item),
  ],
]

describe('closures', () => {
  let sc
  before(() => (sc = freshSession(POOL).sparkContext))
  after(stopSession)

  for (const [name, make] of Object.entries(SHIPPED)) {
    it(`ships ${name}`, () => {
      const actual = sc.parallelize(INPUT).map(make()).collect()
      assert.deepEqual(reasonsOf(sc), [])
      assert.deepEqual(
        actual,
        INPUT.map((x) => make()(x)),
      )
    })
  }

  for (const [reason, make] of PINNED) {
    it(`runs on the calling thread: ${reason.source}`, () => {
      const actual = sc.parallelize(INPUT).map(make()).collect()
      assert.match(reasonsOf(sc).join(), reason)
      const f = make()
      assert.equal(String(actual), String(INPUT.map((x) => f(x))))
    })
  }

  it('takes the class of an element to a later stage that never names it', () => {
    const squares = sc.parallelize(INPUT).map((x) => [x % 2, new Square(x)])
    assert.deepEqual(
      squares
        .partitionBy(2)
        .values()
        .map((square) => square.area())
        .collect(),
      [4, 16, 1, 9],
    )
    assert.deepEqual(reasonsOf(sc), [])
  })

  it('shuffles elements that cannot leave the calling thread', () => {
    const secrets = sc.parallelize(INPUT.map((x) => new Secret(x))).keyBy((secret) => secret.reveal() % 2)
    assert.deepEqual(
      secrets
        .partitionBy(2)
        .map(([, secret]) => secret.reveal())
        .collect(),
      [2, 4, 1, 3],
    )
  })

  it('notices a method that the program added to a standard class', () => {
    Number.prototype.tripled = function () {
      return 3 * this
    }
    try {
      assert.deepEqual(
        sc
          .parallelize(INPUT)
          .map((x) => x.tripled())
          .collect(),
        [3, 6, 9, 12],
      )
      assert.match(reasonsOf(sc).join(), /Number.prototype.tripled/)
    } finally {
      delete Number.prototype.tripled
    }
  })

  it('notices a package that the program has configured', () => {
    picomatch.testSetting = 5
    try {
      assert.deepEqual(
        sc
          .parallelize(INPUT)
          .map((x) => x * picomatch.testSetting)
          .collect(),
        [5, 10, 15, 20],
      )
    } finally {
      delete picomatch.testSetting
    }
  })

  it("checks users' data after each task, but not the engine's own tables", () => {
    const watchedIn = (table) => packClosure(() => table.value.length).packed.watched.length
    const rows = Array.from({ length: 100 }, (_, i) => [i])
    assert.ok(watchedIn({ value: rows }) > rows.length)
    assert.equal(watchedIn(unwatched(rows)), 1)
  })

  it("reports a throw with its partition and the user's line", () => {
    const [fail, here] = [(x) => assert.ok(x < 3, `${x} is too large`), new Error().stack]
    const place = /closures\.test\.mjs:\d+:/.exec(here)[0]
    assert.throws(
      () => sc.parallelize(INPUT).foreach(fail),
      (error) => /3 is too large/.test(error.message) && error.partition === 1 && error.stack.includes(place),
    )
  })
})
