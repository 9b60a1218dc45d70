from pyspark.sql import SparkSession, Row, functions as F

spark = SparkSession.builder.master("local[2]").config("spark.sql.shuffle.partitions", 2).getOrCreate()
sc = spark.sparkContext
df = spark.createDataFrame([(1, "x", 2.0), (2, "y", 3.5)], ["a", "b", "c"])

u = F.udf(lambda a, c: [a, c * 2], "array<string>"); v = F.udf(lambda c: c); w = F.udf(lambda a: a / 1); x = F.udf(lambda a: {"k": a, "t": "s"}, "k int, t string")
y = F.udf(lambda a: a > 1); z = F.udf(lambda c: int(c), "int"); r = F.udf(lambda a: Row(k=a, t=1.0), "k int, t double")
df.select(v("c"), w("a"), x("a"), y("a"), z("c"), r("a")).show()

class Up:
    def __init__(self, n): self.n = n
    def go(self, s): return s * self.n
    def run(self, d): return d.select(F.udf(self.go)("b"), F.udf(lambda s: s + str(self.n))("b"))
Up(2).run(df).show(); print(df.rdd.map(lambda r: r.b).map(Up(3).go).collect())

from enum import Enum
from collections import namedtuple
from dataclasses import dataclass
class K(Enum):
    A = 1
    B = 2
P = namedtuple("P", "x y")
@dataclass
class D:
    x: int
    y: float
def f(i):
    return K(i)
r = sc.parallelize([1, 2], 2)
print(r.map(f).map(lambda k: (k is K.A, k == K.B, k.name)).collect(), r.map(f).collect()[0] is K.A)
print(r.map(lambda i: P(x=i, y=2.0)).collect(), r.map(lambda i: D(i, 1.0)).collect(), r.map(lambda i: P(i, 1)).keyBy(lambda p: p.x).lookup(1))
spark.createDataFrame([D(1, 2.0)]).show()

print(df.rdd.map(lambda r: r.asDict()).map(lambda d: {**d, "n": 1.0}).toDF().dtypes)
print(df.rdd.map(lambda r: r + (1,)).collect(), df.rdd.map(lambda r: (*r, 1.0)).collect(), df.rdd.zipWithIndex().map(lambda x: x[0] + (x[1],)).toDF(df.columns + ["i"]).dtypes)
print(df.rdd.map(lambda r: (r.b, r.c)).collectAsMap(), dict(df.select("b", "c").collect()), list(zip(*df.collect())), sorted(df.collect(), reverse=True)[0])
print(df.select("a", "c").rdd.reduceByKey(lambda a, b: a + b).collect(), df.select("c").rdd.flatMap(list).mean(), ",".join(map(str, df.first())))

def ordered(d, cols, **kw): return d.orderBy(cols, **kw)
ordered(df, ["a"], ascending=False).show()
def g(d, *, n=1): return d.limit(n)
df.transform(g, n=2).transform(lambda d: d.drop("b")).show()
for fn in [g]: fn(df, n=1).show()

def untyped(d):
    d = d.fillna({"a": 0}).withColumn("z", d.c + 1.0)
    return d.filter(d["a"] > 0).join(d.select("a"), "a", how="left").agg({"c": "max"}).collect()[0][0]
print([h(df) for h in [untyped, untyped]])
steps = [("x", lambda d: d.withColumn("x", d.a * 2)), ("y", lambda d: d.replace("x", "q", subset=["b"]).sample(fraction=1.0))]
for name, s in steps: df = s(df)
df.show(truncate=False); print(df.count(), df.head(1)[0].c, df.first()["c"], df.take(1), df.columns[0].upper())
