import json
import sys
from typing import Dict, Callable
from pyspark.sql import SparkSession, DataFrame, Column
from pyspark.sql import functions as F
from pyspark.testing import assertDataFrameEqual

CONFIG = json.loads('{"keys": ["id"], "ranges": {"age": [0, 120.0]}, "rename": {"nm": "name"}, "fill": {"nm": "?"}, "options": {"truncate": false}}')
SETTINGS = {
    "app": "quality",
    "spark": {"spark.sql.shuffle.partitions": 2, "spark.sql.session.timeZone": "UTC"},
    "tables": [{"name": "people", "min_rows": 2, "weight": 1.0}, {"name": "pets", "min_rows": 5, "weight": 0.5}],
}


def get_spark() -> SparkSession:
    builder = SparkSession.builder.master("local[2]").appName(SETTINGS["app"])
    for k, v in SETTINGS["spark"].items():
        builder = builder.config(k, v)
    return builder.getOrCreate()


def retry(times):
    def decorate(f):
        def inner(*args, **kwargs):
            for attempt in range(1, times + 1):
                try:
                    return f(*args, **kwargs)
                except RuntimeError as err:
                    print(f"attempt {attempt}: {err}", file=sys.stdout)
            raise RuntimeError("gave up")
        return inner
    return decorate


calls = 0


@retry(times=3)
def read(spark, limit=10):
    global calls
    calls += 1
    if calls < 2:
        raise RuntimeError("flaky")
    return spark.createDataFrame([(1, "a", 30), (1, None, 130), (2, "c", None)], ["id", "nm", "age"]).limit(limit)


def with_flag(name: str, test: Column) -> Callable[[DataFrame], DataFrame]:
    def inner(df):
        return df.withColumn(name, test.cast("int"))
    return inner


def profile(df) -> Dict[str, dict]:
    total = df.count()
    out = {}
    for c, t in df.dtypes:
        nulls = df.where(df[c].isNull()).count()
        out[c] = {"type": t, "nulls": nulls, "share": round(100 * nulls / total, 1)}
        if t in ("int", "bigint"):
            out[c]["mean"] = df.agg({c: "mean"}).first()[0]
    return out


def summarize(df, cols, how="max", **extra):
    return df.groupBy(*cols).agg(F.expr(f"{how}(age)").alias(how), *[F.lit(v).alias(k) for k, v in extra.items()]).sort(cols, ascending=False)


class Checker:
    LIMIT = 0.0

    def __init__(self, df, strict=False):
        self.df = df
        self.results = []
        self.strict = strict

    def check(self, name, bad):
        share = self.df.filter(bad).count() / self.df.count()
        self.results.append((name, share <= self.LIMIT, share))
        return self

    @property
    def passed(self):
        return all(ok for _, ok, _ in self.results)

    def report(self):
        width = max(len(r[0]) for r in self.results)
        for name, ok, share in self.results:
            print(name.ljust(width), "PASS" if ok else "FAIL", share)


spark = get_spark()
df = read(spark, limit=5).na.fill(CONFIG["fill"])
for old, new in CONFIG["rename"].items():
    df = df.withColumnRenamed(old, new)
for column, (low, high) in CONFIG["ranges"].items():
    df = df.transform(with_flag(column + "_ok", F.col(column).between(low, high)))
df.show(**CONFIG["options"])
print(json.dumps(profile(df), sort_keys=True))
summarize(df, CONFIG["keys"], how="min", source="x", weight=1.0).show()
checker = Checker(df).check("age", F.col("age") > 120).check("identifier", F.col("id").isNull())
checker.report()
print(checker.passed, checker.results)
for table in SETTINGS["tables"]:
    print("{name}: {min_rows} {weight}".format(**table), table["weight"] * 2, df.count() >= table.get("min_rows", 0))
counts = {}
for row in df.toLocalIterator():
    counts[row.id] = counts.get(row.id, 0) + (row.age or 0) / 2
print(counts, max(counts, key=counts.get), sorted(counts.items(), key=lambda kv: -kv[1]))
assertDataFrameEqual(df.select("id").distinct(), spark.createDataFrame([(2,), (1,)], ["id"]))
try:
    assertDataFrameEqual(df.select("id"), df.select("id").limit(1), checkRowOrder=True)
except AssertionError:
    print("differs")
if not checker.passed:
    sys.exit(0)
print("not reached")
