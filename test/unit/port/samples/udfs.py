import hashlib
import json
import math
import re
import statistics
from datetime import date, datetime, timedelta
from functools import partial
from pyspark.sql import SparkSession
from pyspark.sql.functions import col, udf, explode, struct, lit
from pyspark.sql import types as T

spark = SparkSession.builder.master("local[2]").getOrCreate()
df = spark.createDataFrame(
    [("ann lee", "12", [1.0, 3.0], '{"k": 1, "tags": ["a"]}', date(2024, 1, 31), 2.0, {"a": 1}),
     (None, "x", [], "{bad", date(2023, 12, 25), None, {})],
    "name string, code string, xs array<double>, payload string, day date, score double, m map<string,int>")


@udf(returnType=T.IntegerType())
def to_int(s):
    try:
        return int(s)
    except (ValueError, TypeError):
        return None


@udf
def initials(name):
    if not name:
        return "?"
    return "".join(part[0].upper() for part in name.split())


def parse(text):
    try:
        record = json.loads(text)
    except json.JSONDecodeError:
        return (None, [])
    return record.get("k"), record["tags"]


def safe_upper(s):
    try:
        return s.upper()
    except AttributeError:
        return "no text"


def grade(score: float, cut: float) -> str:
    if score is None:
        return "none"
    elif score >= cut:
        return f"pass {score}"
    return "fail"


parse_udf = udf(parse, T.StructType().add("k", "integer").add("tags", T.ArrayType(T.StringType())))
mean_udf = udf(lambda xs: float(sum(xs)) / len(xs) if xs else 0.0, T.DoubleType())
digest = udf(lambda s: hashlib.sha256(s.encode("utf-8")).hexdigest()[:8])
df.select(to_int("code"), initials("name"), parse_udf("payload").alias("p"), mean_udf("xs"), digest("code").alias("d")).show()
df.select(
    udf(safe_upper)("name"),
    udf(partial(grade, cut=1.5))("score").alias("grade"),
    udf(lambda d: d.replace(day=1) - timedelta(days=1), T.DateType())("day").alias("before"),
    udf(lambda d: "%s W%02d" % (d.strftime("%b %Y"), d.isocalendar()[1]))("day").alias("week"),
    udf(lambda s: str(s))("score").alias("text"),
    udf(lambda s: s and s * 2, "double")("score").alias("twice"),
    udf(lambda m: sorted(m.keys()), "array<string>")("m").alias("keys"),
    udf(lambda r: r.code + "!" + r["payload"][0])(struct("code", "payload")).alias("row"),
    udf(lambda xs: statistics.median(xs) if len(xs) > 0 else None, "double")("xs").alias("median"),
    udf(lambda xs: ",".join(map(str, xs)))("xs").alias("joined"),
    udf(lambda s: {"len": len(s)}, T.MapType(T.StringType(), T.IntegerType()))("code").alias("map"),
).show(truncate=False)


def haversine(lat1, lon1, lat2, lon2):
    lat1, lon1, lat2, lon2 = map(math.radians, [lat1, lon1, lat2, lon2])
    a = math.sin((lat2 - lat1) / 2) ** 2 + math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    return round(2 * 6371 * math.asin(math.sqrt(a)), 1)


spark.udf.register("haversine", haversine, T.DoubleType())
spark.udf.register("digits", lambda s: re.sub(r"\D", "", s) or None)
df.createOrReplaceTempView("t")
spark.sql("""
    SELECT haversine(51.5d, 0d, 48.9d, 2.4d) AS km, digits(code) AS d
    FROM t
""").show()
