def case_0():
    def f(d):
        d["x"] = 1.0
        d["l"].append(2)
    m = {"a": 1.0, "l": []}
    g = [f][0]
    g(m); print(m)


case_0()


def case_1():
    import re
    m = re.search(r"(\d+)-(\d+)", "a 1-2")
    print(m.group(1, 2), m.span(), m.start(1), m.end(2))


case_1()


def case_2():
    import re
    print(re.split(r"[,;]\s*", "a, b;c"), re.escape("a.b"), re.sub(r"\s+", " ", "a  b", flags=re.I), re.findall(r"[\w']+", "it's é"), bool(re.match(r"^[a-z0-9._%+-]+@\S+\.[a-z]{2,}$", "a@b.co")))


case_2()


def case_3():
    s = "hello world"
    print(s.find("o", 5), s.count("l", 3), s.index("w"), s.rfind("o", 0, 5), s.startswith(("h", "x")), s.split(" ", 1), s[-3:], s.endswith("lo", 0, 5), s.rpartition(" "))


case_3()


def case_4():
    x = 5
    print(-x // 2, x / 5, x ** 0.5, 2 ** -1, x % -3, int(-2.7), round(-0.4), 1e3, 10 / 4 * 2, x * 1.0, abs(-x), x & 1, x >> 1, -x * 0, float(x), 7.5 // 2)


case_4()


def case_5():
    from collections import Counter, deque, OrderedDict
    c = Counter("abca"); c["z"] += 1; c.update(["a"])
    print(c, c.most_common(2), sum(c.values()), c["q"], len(c), Counter({"a": 2}), Counter([(1, 2)]))


case_5()


def case_6():
    from collections import defaultdict
    d = defaultdict(float); rows = [("a", 1), ("a", 2.0)]
    for k, v in rows: d[k] += v
    e = defaultdict(lambda: defaultdict(int)); e["a"]["b"] += 1
    s = defaultdict(set); s[1].add("x")
    print(dict(d), d["zz"], e["a"]["b"], dict(s), d.get("q"), "q" in d)


case_6()


def case_7():
    class A:
        items = []
        count = 0
        def __init__(self): self.count += 1
        def inc(self): self.count += 1; return self.count
    a = A(); print(a.inc(), A.count, a.count)


case_7()


def case_8():
    class B:
        name = "base"
        def hi(self): return self.name
    class C(B):
        name = "child"
    print(C().hi(), B().hi(), C.name)


case_8()


def case_9():
    class Sq:
        def __init__(self, s): self.s = s
        def area(self): return self.s * self.s
    class Ci:
        def __init__(self, r): self.r = r
        def area(self): return 3.0 * self.r
    for sh in [Sq(2), Ci(2)]: print(sh.area())
    REG = {"s": Sq, "c": Ci}
    print(REG["c"](1).area())


case_9()


def case_10():
    class P:
        def __init__(self): self.v = 2
        def f(self, x): return x * self.v
    p = P(); g = p.f
    print(g(2), list(map(p.f, [1])), [h(1) for h in [p.f]])


case_10()


def case_11():
    xs = [3, 10, 2]
    xs.sort(); print(xs, sorted(xs, reverse=True), xs.pop(), xs * 2, max(xs), min("b", "A"), list(reversed(xs)), xs[::2], sum(x for x in xs) / len(xs), list(enumerate(xs, 1)), dict(zip(xs, xs)))


case_11()


def case_12():
    def gen():
        yield 1.0
        yield 2
    print(list(gen()))
    x = 1
    def outer():
        n = 0
        def inc():
            nonlocal n
            n += 0.5
        inc(); inc()
        return n
    print(outer())


case_12()


def case_13():
    from decimal import Decimal
    print(Decimal("1.10") + 1, Decimal("1") / 3, sum([Decimal("0.1")] * 3), Decimal("2.5") > 2, f"{Decimal('1234.5'):,.2f}", Decimal(3), int(Decimal("2.9")))
    try: Decimal("x")
    except Exception: print("bad")


case_13()


def case_14():
    v = [0.0] * 3
    v[1] += 1
    grid = [[0] * 2 for _ in range(2)]; grid[0][1] = 1.5; grid[1][1] = 2.0
    print(v, grid)


case_14()


def case_15():
    def stats(xs):
        if not xs: return 0, 0
        return sum(xs) / len(xs), max(xs)
    m, h = stats([2, 4]); print(m, h, stats([]))
    best = float("-inf")
    for x in [1, 3]: best = max(best, x)
    print(best)


case_15()


def case_16():
    x = "5"
    print(x.isdigit() and int(x), x * 2, "a" if x else "b", x in ("5", "6"), ord("a"), chr(98), " a ".strip().split(), "a,b".split(",")[-1], "A-b".lower().replace("-", "$&"), "x".join([]), "ß".upper(), "%s" % x)


case_16()


def case_17():
    class E(ValueError): pass
    try: raise E("x", 2)
    except ValueError as e: print("got", repr(e.args[0]))
    try: int(None)
    except TypeError: print("t")
    try: "a" + 1
    except TypeError: print("t2")
    try: len(None)
    except TypeError: print("t3")
    try: raise KeyError("k")
    except KeyError as e: print(e)


case_17()


def case_18():
    import json
    print(json.dumps({"a": (1, 2.0), 1: None, "u": "é"}), json.loads("[1.0, 2]"), json.dumps([1], separators=(",", ":")))


case_18()


def case_19():
    import itertools, operator, functools
    print(functools.reduce(operator.mul, [1.0, 2.0]), list(itertools.zip_longest([1], [2, 3])), list(zip(*[(1, "a"), (2, "b")])), sorted([(2, "a"), (1, "b")], key=operator.itemgetter(0)))


case_19()


def case_20():
    ks, vs = zip(*[(1, 2.0), (3, 4.0)])
    print(ks, vs)


case_20()
