import math, json, copy, os, sys
def case(f):
    try:
        f()
    except Exception as e:
        print("raised", type(e).__name__)
def show(x):
    print(x)
def a1():
    show(1.0); show("a"); show((1, 2)); show([1.0, (2, 3.0)])
case(a1)
def half(x):
    return x / 2 if x > 2 else 0
def a2():
    print(half(4), half(1), [half(6)])
    total = 0
    for v in [1.5, 2.5]:
        total += v
    print(total, f"{total}", max(0, total), sum([]), sum([0.5, 0.5]))
case(a2)
def a3():
    d = {"n": 1, "r": 2.0, "t": (1, 2), "s": "x"}
    d["z"] = 3.0
    print(d, d["r"], json.dumps(d))
    stats = {}
    stats["count"] = 3
    stats["mean"] = 6 / 3
    print(stats)
    out = []
    out.append(1); out.append(2.0)
    print(out)
case(a3)
def a4():
    n = 1
    for i in range(1, 25):
        n *= i
    print(n, 2 ** 64, 10 ** 18 + 1, int("12345678901234567890"), 7 // -2, -7 % 3, 1e16, 1e-5, 5 ** -1)
case(a4)
def a5():
    a, b = "x,y,z".split(",")
    print(a, b)
case(a5)
def a6():
    x = {"a": 1}.get("b")
    print(x + 1)
case(a6)
def a7():
    print(math.sqrt(-1))
case(a7)
def a9():
    print([1] == [1], (1, 2) < (1, 3), "a" * 0, [0] * 3, True + True, 1 == 1.0, {}.get(1) or 0.0, not [], 3 in range(5))
    print({3, 1, 2}, sorted({"b", "a"}), list({3, 1, 2}), [x for x in set([5, 3, 1])])
    print("a%sb" % None, "%5.1f%%" % 12.345, "%05d" % 42, f"{3:>{4}}", f"{'a'!r}", f"{1234567.891:,.0f}", f"{True}", f"{0.5:.0%}")
    x = 3
    print(f"{x=}", f"{{x}}", "é".upper(), "abc"[::-1], "a b".title(), "x".center(4, "*"), "Ab".swapcase(), "Ab".casefold())
case(a9)
def opts(a, *rest, sep="-", **more):
    return sep.join([a, *rest]) + str(more)
def kw(a, *, b=1, c=2):
    return a + b + c
def a10():
    print(opts("a", "b", sep="+", z=1), opts("a"), kw(1, c=5), kw(**{"a": 1, "b": 0}))
    first, last, *mid = [1, 2, 3, 4]
    print(first, mid, last)
    xs = [1, 2, 3, 4]
    xs[1:3] = [9]
    del xs[0]
    print(xs, copy.deepcopy({"a": [1]}))
case(a10)
def a11():
    fs = [lambda x, i=i: x + i for i in range(3)]
    print([f(1) for f in fs], list(map(lambda x, k=2: x * k, [1, 2])))
    def scale(x, k=10):
        return x * k
    print([scale(v) for v in [1, 2]], sorted([3, 1], key=scale))
    for i in range(3):
        pass
    print(i)
    while True:
        i -= 1
        if i < 0:
            break
    else:
        print("no")
    ops = {"double": lambda v: v * 2, "len": len, "str": str}
    print(ops["double"](2.0), ops["len"]("abc"), ops["str"](1))
case(a11)
def kind(v):
    if isinstance(v, bool):
        return "bool"
    if isinstance(v, (int, float)):
        return type(v).__name__
    if type(v) == str:
        return "text"
    if type(v) is list:
        return "list"
    return "other"
def a12():
    print([kind(v) for v in [True, 1, 1.0, "a", [1], None]])
    for v in (1, 2.0, "s"):
        print(v)
    print(os.environ.get("NO_SUCH", "d"), "NO_SUCH" in os.environ, round(2.5), round(2.675, 2), abs(-2.0), divmod(7, 2), math.floor(2.5), math.isclose(0.1 + 0.2, 0.3), math.factorial(5))
    print("%s" % (1.0,), str(None), int(True), "a" < "B", 0.1 + 0.2)
case(a12)
def a13():
    try:
        {}["k"]
    except KeyError as e:
        print("missing", e, repr(e))
    try:
        [][0]
    except LookupError as e:
        print(e)
    try:
        1 / 0
    except ArithmeticError as e:
        print(e)
    try:
        raise ValueError("a") from None
    except ValueError as e:
        print(f"{e}")
case(a13)
def a15():
    result = print("x")
    print(result is None, result)
    def nothing():
        pass
    print(nothing() is None, nothing())
    g = (x * x for x in [1, 2, 3])
    print(next(g), list(g))
    z = zip([1, 2], "ab")
    print(next(z))
case(a15)
