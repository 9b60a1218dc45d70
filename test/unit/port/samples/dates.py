import calendar
import datetime as dt
from decimal import Decimal, ROUND_HALF_UP
from pathlib import Path
from pyspark.sql import SparkSession, functions as F
from pyspark.errors import AnalysisException
from pyspark.sql.utils import ParseException

spark = SparkSession.builder.master("local[2]").config("spark.sql.shuffle.partitions", "2").getOrCreate()
start = dt.date(2024, 1, 30)
days = [start + dt.timedelta(days=i) for i in range(3)]
df = spark.createDataFrame([(d, dt.datetime.combine(d, dt.time(8, 30)), Decimal("1.25") * i) for i, d in enumerate(days)], "d date, t timestamp, v decimal(8,2)")
df.filter(F.col("d").between(start, days[1])).withColumn("next", F.col("t") + dt.timedelta(hours=1)).show()
last = df.agg(F.max("t").alias("t"), F.sum("v").alias("v")).first()
print(last, last.t.year, last["t"].date() - start, (last.t.date() - start).days, f"{last.t:%d/%m/%Y %H:%M}")
print(last.v.quantize(Decimal("0.1"), rounding=ROUND_HALF_UP), last.v / 3, float(last.v), round(last.v, 1))
print(days[0], days[:1], start.isoformat(), start < days[1], calendar.monthrange(2024, 2)[1], start.strftime("%-d %B %F"))
print((last.t - dt.datetime(2024, 1, 1)).total_seconds() / 3600, last.t.replace(hour=0, minute=0))
print(dt.datetime.utcnow().year > 2000)
base = Path("/data") / "raw" / f"{start:%Y%m%d}.csv"
print(base, base.name, base.stem, base.suffix, base.parent, base.exists(), str(base))
for query in ["SELECT nope FROM range(1)", "SELEC 1", "SELECT 1 / 0", "SELECT 1"]:
    try:
        spark.sql(query).collect()
    except ParseException:
        print("syntax")
    except AnalysisException as e:
        print("analysis", e.getCondition())
    except Exception as e:
        print("other", "DIVIDE_BY_ZERO" in str(e))
    else:
        print("fine")


def has_column(df, name):
    try:
        df[name]
        return True
    except AnalysisException:
        return False


print(has_column(df, "d"), has_column(df, "z"), hasattr(df, "d"), getattr(last, "z", "none"))
spark.sql("SELECT * FROM {df} WHERE d > :day", args={"day": start}, df=df).show()
