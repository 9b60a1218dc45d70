import csv
import heapq
import re
import string
from collections import Counter, defaultdict
from io import StringIO
from itertools import groupby, islice, chain, permutations, accumulate
from operator import add, itemgetter
from pyspark import SparkConf, SparkContext

conf = SparkConf().setMaster("local[2]").setAppName("logs")
sc = SparkContext(conf=conf)

LINE = re.compile(r'^(?P<host>\S+) "(\w+) (\S+)" (\d{3}) (\d+|-)$')
bad = sc.accumulator(0)


def parse_line(line):
    global bad
    m = LINE.match(line)
    if m is None:
        bad += 1
        return []
    size = 0 if m.group(5) == "-" else int(m.group(5))
    return [{"host": m.group("host"), "path": m[3], "status": int(m.group(4)), "size": size}]


lines = ['a "GET /x" 200 10', 'b "GET /y" 404 -', "junk", 'a "PUT /x" 200 30', 'b "GET /x" 200 8']
logs = sc.parallelize(lines, 2).flatMap(parse_line).cache()
print(logs.count(), bad.value, logs.first())
totals = logs.map(lambda r: (r["host"], (r["size"], 1))).reduceByKey(lambda a, b: (a[0] + b[0], a[1] + b[1]))
print(sorted(totals.mapValues(lambda v: v[0] / v[1]).collect()))
print(logs.map(lambda r: ((r["host"], r["status"]), 1)).reduceByKey(add).sortBy(lambda kv: (-kv[1], kv[0])).collect())
print(logs.map(itemgetter("status")).countByValue())
print(sorted(logs.map(lambda r: (r["path"], r["size"])).groupByKey().mapValues(list).collect()))
print(logs.map(lambda r: r["size"]).stats())
print(logs.map(lambda r: r["size"]).aggregate((0, 0.0), lambda a, x: (a[0] + 1, a[1] + x), lambda a, b: (a[0] + b[0], a[1] + b[1])))

raw = sc.parallelize(["name,note", 'ann,"hi, there"', "bo,ok"], 2)
rows = raw.mapPartitionsWithIndex(lambda i, it: islice(it, 1, None) if i == 0 else it).mapPartitions(lambda it: csv.reader(it))
print(rows.collect(), next(csv.reader(StringIO("a;b"), delimiter=";")))

stop = sc.broadcast({"the", "a"})
text = sc.parallelize(["The cat, the hat!", "A cat sat."])
words = (text.map(lambda s: s.lower().translate(str.maketrans("", "", string.punctuation)))
         .flatMap(str.split).filter(lambda w: w not in stop.value))
for word, n in words.map(lambda w: (w, 1)).reduceByKey(add).takeOrdered(2, key=lambda x: (-x[1], x[0])):
    print(f"{word:<6}{'#' * n}")
print(words.mapPartitions(lambda it: [Counter(it)]).reduce(add).most_common(1))
print(words.mapPartitions(lambda it: heapq.nlargest(1, it, key=len)).collect())
by_letter = defaultdict(list)
for w in words.collect():
    by_letter[w[0]].append(w)
print(dict(by_letter), by_letter)
print([(k, len(list(g))) for k, g in groupby(sorted(words.collect()))])
print(list(chain.from_iterable([[1], [2, 3]])), list(permutations("ab")), list(accumulate([1, 2, 3])))
print(dict(map(lambda a, b: (a, b), "ab", [1, 2])), dict.fromkeys(["x", "y"], 0))
sc.stop()
