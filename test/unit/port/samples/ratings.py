import collections
import os
import sys
import tempfile
from math import sqrt
from pyspark import SparkConf, SparkContext
from pyspark.sql import SQLContext, Row

sc = SparkContext("local[2]", "Ratings")
sqlContext = SQLContext(sc)
path = os.path.join(tempfile.mkdtemp(), "u.data")
with open(path, "w") as out:
    for user, movie, stars in [(1, 10, 5), (1, 20, 3), (2, 10, 4), (2, 20, 4), (3, 10, 1), (3, 30, 2)]:
        print(user, movie, stars, sep="\t", file=out)


def parseLine(line):
    fields = line.split()
    return (int(fields[0]), (int(fields[1]), float(fields[2])))


def makePairs(userRatings):
    (movie1, rating1), (movie2, rating2) = userRatings[1]
    return ((movie1, movie2), (rating1, rating2))


def cosine(pairs):
    numPairs = 0
    sum_xx = sum_yy = sum_xy = 0
    for x, y in pairs:
        sum_xx += x * x
        sum_yy += y * y
        sum_xy += x * y
        numPairs += 1
    denominator = sqrt(sum_xx) * sqrt(sum_yy)
    score = 0
    if (denominator):
        score = (sum_xy / (float(denominator)))
    return (score, numPairs)


lines = sc.textFile(path)
result = lines.map(lambda x: x.split()[2]).countByValue()
for key, value in collections.OrderedDict(sorted(result.items())).items():
    print("%s %i" % (key, value))
print(result["9"])
ratings = lines.map(parseLine)
similar = ratings.join(ratings).filter(lambda r: r[1][0][0] < r[1][1][0]).map(makePairs).groupByKey().mapValues(cosine)
for pair, sim in similar.sortByKey().collect():
    print(str(pair) + "\tscore: " + str(sim[0]) + "\tstrength: " + str(sim[1]))
means = ratings.values().combineByKey(lambda v: (v, 1), lambda a, v: (a[0] + v, a[1] + 1), lambda a, b: (a[0] + b[0], a[1] + b[1]))
print(means.map(lambda kv: (kv[0], round(kv[1][0] / kv[1][1], 2))).sortByKey(False).collectAsMap())
print(ratings.values().reduceByKey(max).sortByKey().collect(), ratings.values().values().fold(0, lambda a, b: a + b))
print(ratings.groupByKey().map(lambda kv: (kv[0], len(kv[1]), sorted(kv[1], key=lambda p: p[1], reverse=True)[0])).sortBy(lambda t: t[0]).take(2))
print(ratings.keys().zipWithIndex().filter(lambda p: p[1] % 2).collect(), ratings.keys().distinct().sortBy(lambda x: x, ascending=False).collect())
print(sc.parallelize([("a", 1), ("b", 2.0), ("c", "x")]).collect(), sc.parallelize([1, 2]).map(lambda x: (x, [x / 1])).collect())
ratings.values().map(lambda p: (p[0], p[1], [p[0]])).coalesce(1).saveAsTextFile(path + ".out")
print(sc.textFile(path + ".out").first())
df = sqlContext.createDataFrame(ratings.map(lambda r: Row(user=r[0], movie=r[1][0], stars=r[1][1])))
df.registerTempTable("ratings")
sqlContext.sql("SELECT max(stars) AS top FROM ratings").show()
print(df.rdd.map(lambda r: (r.movie, r.stars)).reduceByKey(lambda a, b: a + b).sortByKey().collect())
print(df.rdd.map(lambda r: r.stars).sum(), df.rdd.map(lambda r: r.stars).max(), df.rdd.map(tuple).first(), df.rdd.map(list).first())
print(df.rdd.map(lambda r: (r["user"], r.stars * 2)).toDF(["u", "s"]).dtypes)
