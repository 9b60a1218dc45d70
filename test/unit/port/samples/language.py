"""Python's own semantics, where they are not JavaScript's."""
import json
import math
import random
import re
from collections import Counter, defaultdict
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import reduce
from operator import itemgetter

# Numbers
a, b = -7, 2
print(a // b, a % b, a / b, 7 % -2, 7.5 // 2, -7.5 % 2, 2**10, 2**-1, 2**70, 6 / 3)
print(1.0, 1e21, 1e-7, 0.1 + 0.2, 3 * 1.0, -0.0, float("inf"), int("42") + 1, int(-3.9), float("2"))
print(round(2.5), round(3.5), round(2.675, 2), round(0.125, 2), round(1234, -2), divmod(-7, 2), abs(-3.0))
print(5 & 3, 5 | 3, 5 ^ 3, 1 << 40, ~5, True + True, max(1, 2.0), min([3, 1, 2]), sum([0.5, 0.5]))
print(math.sqrt(16), math.floor(-1.5), math.log(8, 2), Decimal("1.10") + Decimal("2.205"), Decimal(1) / Decimal(3))

# Truth
empty, words, nothing = [], ["a"], None
print(not empty, not words, empty or "fallback", words and len(words), a * 0 or None, words[0][:0] or "x")
print(not a and b, not a < b, 1 < b < 3, 1 < len(words) + 1 < 2, nothing is None, "a" in words, 3 not in (1, 2))
print((1, 2) == (1, 2), [1, [2]] != [1, [2]], (1, "b") < (1, "c"), {"k": 1} == {"k": 1})

# Slices and unpacking
xs = list(range(8))
print(xs[-1], xs[2:5], xs[:-5], xs[::3], xs[::-1], xs[5:1:-2], xs[:-3:-1], "naïve 😀!"[-2], "python"[1:-1], len("😀"))
first, *rest = xs
(p, q), _, _ = (1, "two"), 3, 4
a, b = b, a
xs[0], xs[1] = xs[1], xs[0]
print(first, rest, p, q, a, b, xs, (1,), (), [(1, 2.0), (3, 4.5)], [1, 2.0, "c", None])

# Text
name, ratio, big = "Ada", 0.4567, 1234567
print(f"{name!r:>8}|{name:*^7}|{ratio:.1%}|{ratio:8.2f}|{big:,}|{big:_x}"[:38], f"{42:+06d}|{ratio:.2e}|{{}}|{big=}|${ratio:g}")
print("%s is %5.1f%% of %d, %-4s|%03d %r" % (name, 45.678, 9.9, "x", 7, "q"), "{} {n} {0}".replace("{}", "{0}").format(1.0, n=[1]))
print("{0}-{1}-{0} {w:>{width}}".format("a", 2, w="r", width=3), "%.0f %.0f" % (0.5, 1.5), "`${x}` \\ 'q' \"d\"")
line = "  one, two  three\t"
print(line.split(), line.strip().split(", "), line.split(None, 1), "a-b-c".rsplit("-", 1), "xxhixx".strip("x"))
print("-".join(w.title() for w in line.split()), "7".zfill(3), "ab".center(5, "."), "a$b".replace("$", "$&"), "12".isdigit())
print(re.findall(r"(\w+)@(\w+)", "é@x b@y"), re.sub(r"(\d+)-", r"<\1>", "10-20-"), re.split(r"[\s,]+", "a, b c"))
found = re.match(r"(?P<key>\w+)=(\d+)$", "size=12")
if found:
    print(found.group("key"), found.groups())
print("a", "b", sep="|", end="!\n")
print(*[1, 2.5], sep=", ")

# Containers
ages = {"ann": 31, "bob": 27}
ages["cy"] = 40
ages["bob"] += 1
del ages["ann"]
print(ages, list(ages), ages.get("zed"), ages.get("zed", 0), {v: k for k, v in ages.items()}, {**ages, "di": 1})
seen = set()
for pair in [(1, 2), (1, 2), (2, 1)]:
    seen.add(pair)
print(len(seen), (2, 1) in seen, {3, 1, 2}, sorted({1, 2} | {5}), {(1, 2): "x"}[(1, 2)])
groups = defaultdict(list)
for word in ["apple", "bean", "avocado"]:
    groups[word[0]].append((word, len(word) / 1))
print(dict(groups), Counter("abbccc").most_common(2), sorted(ages.items(), key=itemgetter(1), reverse=True))
print([(i, j) for i in range(3) for j in range(i) if j != 1], list(zip("ab", [1, 2])), list(enumerate("xy", 1)))
print(list(map(str, [1, 2])), list(filter(None, [0, 1, 2])), any(x > 6 for x in xs), reduce(lambda s, x: s * x, [1, 2, 3], 2))
print(json.dumps({"a": [1, 2.0, None], "é": True}), json.loads('{"b": 1.0, "2": [3]}'))

# Dates and chance
day = date(2024, 2, 28) + timedelta(days=2)
moment = datetime.strptime("2024-03-01 09:05", "%Y-%m-%d %H:%M")
print(day, repr(day), day.weekday(), day.year, moment.strftime("%d %b %Y"), moment - datetime(2024, 2, 29), (day - date(2024, 1, 1)).days)
chance = random.Random(7)
print(chance.random(), chance.randint(1, 100), chance.choice("abcdef"), chance.sample(range(50), 3))


# Functions and control
def scale(values, factor=2, offset=0):
    """Scales each value."""
    return [v * factor + offset for v in values]


def countdown(n):
    while n > 0:
        yield n
        n -= 1


def sign_name(n):
    if n > 0:
        kind = "positive"
    elif n < 0:
        kind = "negative"
    else:
        return
    return kind


def twice(x):
    return x + x


def total(*amounts):
    global calls
    calls += 1
    return sum(amounts)


calls = 0
print(scale([1, 2], offset=1), list(countdown(3)), sign_name(-1), sign_name(0), total(1, 2), total(), calls)
print(twice(2), twice("ab"), twice([1]))

for new in range(10, 0, -4):  # a keyword in JavaScript
    if new == 3:
        break
else:
    print("never broke", new)

for text in ["1", "x", "0"]:
    try:
        share = 1 / int(text)
    except ValueError as problem:
        print("bad:", problem)
    except (KeyError, ZeroDivisionError):
        print("zero")
    else:
        print(share)
    finally:
        print("done", text)


class Overdrawn(Exception):
    pass


class Account:
    fee = 1

    def __init__(self, owner, balance=0):
        self.owner = owner
        self.balance = balance
        self.history = []

    def withdraw(self, amount):
        if amount > self.balance:
            raise Overdrawn(f"{self.owner} lacks {amount - self.balance}")
        self.balance -= amount + self.fee
        self.history.append(("out", amount))

    def __str__(self):
        return f"{self.owner}: {self.balance}"


account = Account("Ada", balance=10)
try:
    account.withdraw(4)
    account.withdraw(40)
except Overdrawn as e:
    print(e, account, account.history)
