import random
import time
from datetime import datetime, timedelta
from pyspark.sql import SparkSession, Window, Row
from pyspark.sql.functions import col, lag, sum as _sum, when, unix_timestamp, count, min as min_, window, udf, collect_list, struct, sort_array
from pyspark.sql.types import ArrayType, StringType, BooleanType

spark = SparkSession.builder.master("local[2]").config("spark.sql.shuffle.partitions", 2).getOrCreate()
random.seed(7)
t0 = datetime(2024, 5, 1, 9)
events = []
for user in "ab":
    at = t0
    for _ in range(4):
        at += timedelta(minutes=random.choice([5, 10, 45]))
        events.append({"user": user, "at": at, "page": random.choice(["home", "cart"]), "value": float(random.randint(0, 3))})
df = spark.createDataFrame(events)
GAP = 30 * 60
w = Window.partitionBy("user").orderBy("at")
days = lambda i: i * 86400
df = (df.withColumn("gap", unix_timestamp("at") - unix_timestamp(lag("at").over(w)))
        .withColumn("session", _sum(when(col("gap").isNull() | (col("gap") > GAP), 1).otherwise(0)).over(w))
        .withColumn("day", _sum("value").over(Window.partitionBy("user").orderBy(col("at").cast("long")).rangeBetween(-days(1), 0))))
df.orderBy("user", "at").show()
known = spark.sparkContext.broadcast({"home": "H", "cart": "C"})


def make_tagger(prefix):
    def tag(steps):
        seen, path = set(), []
        for step in steps:
            if step.page in seen:
                continue
            seen.add(step.page)
            path.append(f"{prefix}{known.value.get(step.page, '?')}@{step.at.hour}:{step.value}")
        return path
    return udf(tag, ArrayType(StringType()))


paths = df.groupBy("user").agg(sort_array(collect_list(struct("at", "page", "value"))).alias("steps"))
paths.select("user", make_tagger("#")("steps").alias("path")).orderBy("user").show(truncate=False)
is_late = udf(lambda at: at.minute >= 30 and at.weekday() < 5, BooleanType())
print(df.filter(is_late(df.at)).count())
for r in df.groupBy(window("at", "1 hour")).agg(count("*").alias("n")).orderBy("window").collect():
    print(r.window.start.strftime("%H:%M"), r["window"]["end"] - r.window.start, r.n, "*" * r.n)
for r in df.groupBy("user").count().orderBy("user").collect():
    print(f"{r['user']!s:>3} {r['count']:03d} {r['count'] / 8:6.1%}")


def batches(rows):
    batch = []
    for row in rows:
        batch.append(row.value)
        if len(batch) == 3:
            yield batch
            batch = []
    if batch:
        yield batch


print(df.orderBy("user", "at").coalesce(1).rdd.mapPartitions(batches).collect())
total = spark.sparkContext.accumulator(0.0)
df.foreach(lambda r: total.add(r.value))
print(total.value)
started = time.time()
print(f"{time.time() - started:.0f}s", time.strftime("%Y") >= "2024")
