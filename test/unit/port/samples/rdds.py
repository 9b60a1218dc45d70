import os
import re
import sys
import tempfile
from collections import Counter
from operator import add

from pyspark import SparkConf, SparkContext
from pyspark.sql import SparkSession

sc = SparkContext(conf=SparkConf().setMaster("local[4]").setAppName("words"))
spark = SparkSession(sc)

WORD = re.compile(r"[a-z']+")
STOP_WORDS = {"the", "a"}


def words_of(line):
    return [word for word in WORD.findall(line.lower()) if word not in STOP_WORDS]


def running_totals(numbers):
    total = 0
    for number in numbers:
        total += number
        yield total


with tempfile.TemporaryDirectory() as folder:
    path = os.path.join(folder, "lines.txt")
    with open(path, "w") as file:
        file.write("The cat saw a dog\nthe dog ran\n\nA dog's day\n")
    lines = sc.textFile(path, 2).filter(lambda line: line.split())
    counts = lines.flatMap(words_of).map(lambda word: (word, 1)).reduceByKey(add)
    print(counts.sortBy(lambda pair: (-pair[1], pair[0])).take(3))
    print(counts.glom().map(sorted).collect())
    print(lines.map(Counter).map(lambda letters: letters["d"]).collect())

numbers = sc.parallelize(range(-3, 7), 4)
print(numbers.glom().collect(), numbers.mapPartitions(running_totals).collect())
print(sorted(numbers.groupBy(lambda n: n % 3).mapValues(sorted).collect()), numbers.map(lambda n: n // 2).sum())
print(numbers.map(lambda n: "%03d" % n).take(2), numbers.map(lambda n: n / 1).max(), numbers.mean())

scores = sc.parallelize([("ann", 2.0), ("bob", 1.5), ("ann", 4.0)], 2)
sums = scores.aggregateByKey((0.0, 0), lambda s, x: (s[0] + x, s[1] + 1), lambda s, t: (s[0] + t[0], s[1] + t[1]))
means = sums.mapValues(lambda s: s[0] / s[1]).sortByKey()
print(means.collect(), means.collectAsMap(), sorted(scores.leftOuterJoin(sc.parallelize([("bob", "b")])).collect()))
means.filter(lambda pair: pair[0] == "ann").toDF(["name", "mean"]).printSchema()

names = sc.broadcast({1: "one", 2: "two"})
misses = sc.accumulator(0)


def count_miss(n):
    global misses
    print("this goes to standard error")
    if n not in names.value:
        misses += 1


numbers.foreach(count_miss)
print(misses.value, numbers.map(lambda n: names.value.get(n, "?")).distinct().count(), sys.argv[1:])
sc.stop()
